/*
 * What `identify` and `map` share: one LED at a time, as frames above all else, so that the
 * backend's end_hold() restores the light. A failure leaves its message in the app.
 */
#pragma once

#include "cli/common/backend.h"

#define MAX_ANSWER_LENGTH 4096

/* Of the target's `count` LEDs, lights only the one at `index`. Catches signals first. */
int one_led_show(struct app *app, const char *target, size_t count, size_t index, uint8_t level);
/* Keeps it lit until the time `until`, a signal, or `fd` is readable unless that is -1. */
int one_led_wait(struct app *app, uint64_t until, int fd);
/* Keeps it lit until a line is typed. Returns 1 with that, or 0 for a signal or the input's end. */
int one_led_read_answer(struct app *app, char line[MAX_ANSWER_LENGTH + 1]);
