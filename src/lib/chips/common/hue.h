/* Rounds the channels of a dim pixel together, so that it keeps its hue. */
#pragma once

#include "lib/types.h"

/* From here on, a part is rounded by less than 3%, and the others need not follow it. */
#define HUE_MANY_STEPS 17

/* Which of a chip's channels make one colour. */
struct pixels {
	uint64_t channels[CHIPCTL_MAX_CHANNELS]; /* of each channel's pixel; 0 for a single LED */
	uint64_t singles; /* are a light by themselves, whatever pixel they are in as well */
	bool are_guessed; /* nobody has described the LEDs, and they may all be single ones */
};

/* A channel's light, counted in the least steps that the chip can give it. */
struct pixel_part {
	double exact;
	unsigned rounded; /* as for a single LED */
	unsigned full;
};

/* Returns a channel's steps of light. `parts` is by channel, and must hold its pixel. */
unsigned hue_round(const struct pixels *pixels, const struct pixel_part *parts, unsigned channel);
