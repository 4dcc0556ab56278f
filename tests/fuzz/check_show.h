/* For the targets that run a show, in virtual time and with no bus behind it. */
#pragma once

#include "fuzz/check.h"
#include "protocol/request.h"
#include "util/clock.h"

#define SHOW_START (7 * SECOND)

/* Four chips under a budget, with lights and scenes of every kind; or fewer, for a reload. */
struct config *sample_config(bool reduced);

/* As ledd sets it up, with no layer yet. */
struct show *open_show(struct config *config, uint64_t now);
/* Likewise, with its start-up scene. */
struct show *begin_show(struct config *config);

/* Takes the first few ticks that the show asks for, and then one at the end. Gives that time. */
uint64_t let_time_pass(struct show *show, uint64_t now, uint64_t duration);
/* It can be written as JSON. Releases it. */
void require_json(json_t *value);
