/* From levels, through gamma and dimming, to duty values and currents. Nothing here is sent. */
#pragma once

#include "lib/device/device.h"

/* Fills in what the driver should make the chip do for this light. `wanted` points into `light`. */
void duty_want(const struct chipctl_device *device, const struct light_state *light,
	       struct wanted *wanted);
/* Returns the duty value of one more level, at the resolution and brightness of `wanted`. */
uint16_t duty_of_level(const struct wanted *wanted, struct chipctl_dimming dimming, uint16_t level);
/* Returns the level that gives this share of full light, from 0 to 1. What is lit stays lit. */
uint16_t duty_to_level(const struct settings *settings, double share);
/* Like duty_to_level(), but for light that must not rise. */
uint16_t duty_to_level_within(const struct settings *settings, double share);
/* Returns the average current, in uA, that this light would draw. */
uint32_t duty_draw(const struct wanted *wanted);
