/* The private values that the drivers, the buses and our programs share. */
#pragma once

#include <stdbool.h>

#include "chipctl.h"

#define CHIPCTL_MAX_CHANNELS 36
/* The most pattern engines that a chip has. */
#define CHIPCTL_MAX_ENGINES 3
/* A keyframe takes at least one word of a program. */
#define CHIPCTL_MAX_KEYFRAMES CHIPCTL_PROGRAM_WORDS
/* In place of a draw in uA: none is noted, so the saved levels tell it. */
#define CHIPCTL_UNCOUNTED UINT32_MAX
/* The draw of a chip that may show anything, as after a reboot. It is above every real one. */
#define CHIPCTL_UNKNOWN_DRAW (UINT32_MAX - 1)

/* Two factors on a chip's whole light. At CHIPCTL_LEVEL_MAX, each leaves the light as it is. */
struct chipctl_dimming {
	uint16_t brightness;   /* goes through gamma, and keeps what is lit lit unless it is 0 */
	uint16_t budget_scale; /* scales the duty cycles, rounding down */
};

#define CHIPCTL_UNDIMMED ((struct chipctl_dimming){CHIPCTL_LEVEL_MAX, CHIPCTL_LEVEL_MAX})

/* From `at_ms` into each cycle, these channels take `ramp_ms` to reach the level. */
struct chipctl_keyframe {
	uint64_t channels;
	uint32_t at_ms;
	uint32_t ramp_ms;
	uint16_t level;
	uint16_t first_cycle; /* from 0; an animation that starts dark leaves it out until then */
};

/* An endless cycle that a chip is asked to run by itself. */
struct chipctl_animation {
	/* The channels that show it. Its keyframes may name more, which other layers cover. */
	uint64_t channels;
	uint32_t cycle_ms;
	bool from_dark;	       /* the first cycle starts dark, rather than where a cycle ends */
	size_t keyframe_count; /* above CHIPCTL_MAX_KEYFRAMES if the keyframes did not fit */
	struct chipctl_keyframe keyframes[CHIPCTL_MAX_KEYFRAMES]; /* in the order of time */
	bool is_envelope; /* it is also just the rise, on, fall and off of `times_ms` */
	uint32_t times_ms[4];
	uint32_t delay_ms[CHIPCTL_MAX_CHANNELS]; /* by which a channel is late; the keyframes have
						    it */
	uint32_t repeat; /* the chip ends it after so many cycles; 0 for never */
	bool in_step;	 /* it may share an engine with an animation that the picture has already */
	bool tolerant;	 /* it takes the nearest that the chip can do, however far that is */
};

/* Returns the channels whose level, or duty value, is above 0. */
static inline uint64_t chipctl_lit_channels(const uint16_t levels[CHIPCTL_MAX_CHANNELS])
{
	uint64_t lit = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		lit |= levels[i] ? UINT64_C(1) << i : 0;
	return lit;
}

static inline uint32_t chipctl_longest_delay(const struct chipctl_animation *animation,
					     uint64_t channels)
{
	uint32_t longest = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if ((channels >> i & 1) && animation->delay_ms[i] > longest)
			longest = animation->delay_ms[i];
	return longest;
}

/* Whether a time that a chip can run is within the tolerance of engine=auto. */
static inline bool chipctl_time_is_near(uint32_t asked_ms, uint32_t granted_ms)
{
	const uint32_t off = asked_ms > granted_ms ? asked_ms - granted_ms : granted_ms - asked_ms;

	return off <= 50 || off <= asked_ms / 10;
}

/* What only some chips can do. */
enum chipctl_ability {
	CHIPCTL_PATTERNS,
	CHIPCTL_FADES,
	CHIPCTL_PROGRAMS,
	CHIPCTL_DIAGNOSIS,
	CHIPCTL_ANSWERING_WHILE_DISABLED, /* and then it finds no fault in any LED */
};

/* Named bits of a register. */
struct chipctl_field {
	const char *name;
	uint16_t mask;
};
