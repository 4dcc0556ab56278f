/*
 * Sends a fade that moves all lit channels alike through a current register that they share. The
 * channels' own registers are held, and rescaled only when the shared one runs out of steps.
 */
#pragma once

#include "lib/chips/common/driver.h"

/* A pin may be behind its picture by this factor, and is never ahead of it. */
#define SHARED_FADE_LAG 1.125

/* What a picture of a fade leaves for the next. Outside a fade, `brightness` is 0. */
struct shared_fade {
	uint16_t level[CHIPCTL_MAX_CHANNELS];
	uint16_t brightness;
	bool is_held_up;    /* some channels were ready for a step, and others not */
	struct wanted sent; /* its pointers are stale */
};

/* Changes `wanted`, which is exact for these levels, to the cheapest that is near enough. */
void shared_fade_follow(struct shared_fade *fade, const uint16_t *levels, uint16_t brightness,
			struct wanted *wanted);
/* For any picture that is in no fade. */
void shared_fade_end(struct shared_fade *fade, struct wanted *wanted);
