/* Without ledd: leaving a pattern or a fade to the chip, so that ledctl can return. */
#pragma once

#include "cli/common/app.h"

/* Refuses an engine=chip that no chip could follow. Needs no bus. */
int offload_check(struct app *app);
/* Turns the show's layer into a still picture and an order to the chips, where it should. */
int offload_arrange(struct app *app);
