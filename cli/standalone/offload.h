/* Without ledd: leaving a pattern or a fade to the chip, so that ledctl can return. */
#pragma once

#include "cli/standalone/standalone.h"

/* Refuses an engine=chip that no chip could follow. Needs no bus. */
int offload_check(struct standalone *self);
/*
 * Turns the show's layer into a still picture and an order to the chips, if they are to run it.
 * Fails, before anything is sent, if a chip cannot.
 */
int offload_arrange(struct standalone *self);
