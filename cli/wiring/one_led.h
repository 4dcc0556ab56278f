/*
 * What `identify` and `map` share: one LED at a time, as frames above all else, so that the
 * backend's end_frames() brings the light back. A failure leaves its message in the app.
 */
#pragma once

#include "cli/common/backend.h"

/* Gives the target's `leds` from the request `wiring`. The caller releases the list. */
int one_led_list(struct app *app, const char *target, json_t **leds);
/* Catches signals, and prepares the layer. */
int one_led_begin(struct app *app);
/* Of the target's `count` LEDs, lights only the one at `index`. */
int one_led_show(struct app *app, const char *target, size_t count, size_t index, uint8_t level);
