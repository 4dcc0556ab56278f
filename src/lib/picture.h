/* A chip's whole light as one value, with what its engines are to run. Private, as its includer. */
#pragma once

#include <stdbool.h>

#include "chipctl.h"

#pragma GCC visibility push(default)

#define CHIPCTL_MAX_CHANNELS 36
/* Each takes at least a word of a program. */
#define CHIPCTL_MAX_KEYFRAMES CHIPCTL_PROGRAM_WORDS

/* Both go up to CHIPCTL_LEVEL_MAX, which leaves the light as it is. */
struct chipctl_dimming {
	uint16_t brightness;   /* goes through gamma, and keeps what is lit lit unless it is 0 */
	uint16_t budget_scale; /* scales the duty cycles, rounding down */
};

#define CHIPCTL_UNDIMMED ((struct chipctl_dimming){CHIPCTL_LEVEL_MAX, CHIPCTL_LEVEL_MAX})

/* Only the library looks inside. Zeroed, they run nothing. It has no padding, for memcmp(). */
struct chipctl_engines {
	struct {
		uint64_t channels;
		uint32_t times_ms[4];
	} cycles[2];
	uint64_t programmed;
	uint64_t word_count;
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
};

struct chipctl_picture {
	uint16_t level[CHIPCTL_MAX_CHANNELS]; /* for a channel that an engine drives, its peak */
	uint64_t channels; /* a bit for each to set; the others stay as they are remembered */
	struct chipctl_dimming dimming;
	struct chipctl_engines engines;
};

/* From `at_ms` into each cycle, these channels take `ramp_ms` to reach the level. */
struct chipctl_keyframe {
	uint64_t channels;
	uint32_t at_ms;
	uint32_t ramp_ms;
	uint16_t level;
};

/* An endless cycle. */
struct chipctl_animation {
	uint64_t
		channels; /* that show it; its keyframes may have more, which are covered for now */
	uint32_t cycle_ms;
	bool from_dark;	       /* the first cycle starts there, rather than where a cycle ends */
	size_t keyframe_count; /* above CHIPCTL_MAX_KEYFRAMES if they did not fit */
	struct chipctl_keyframe keyframes[CHIPCTL_MAX_KEYFRAMES]; /* in the order of time */
	/* Whether it is also just a rise, on, fall and off, which all its channels share. */
	bool is_envelope;
	uint32_t times_ms[4];

	bool in_step;  /* with those that the picture has already */
	bool tolerant; /* it takes the nearest that the chip can do, however far that is */
};

/* How the chip would run an animation. */
struct chipctl_grant {
	uint64_t channels; /* none if all that shows is dark */
	uint32_t cycle_ms;
	/* While this stays the same, a new picture does not disturb the running cycle... */
	uint32_t signature;
	bool takes_latecomers; /* ...unless it has more channels, and this is false */
};

struct error;

/* The tolerance of engine=auto. */
static inline bool chipctl_time_is_near(uint32_t asked_ms, uint32_t granted_ms)
{
	const uint32_t off = asked_ms > granted_ms ? asked_ms - granted_ms : granted_ms - asked_ms;

	return off <= 50 || off <= asked_ms / 10;
}

/* Adds the animation to the picture's engines, or says why the chip cannot run it. Uses no bus. */
int chipctl_fit(const struct chipctl_device *device, struct chipctl_picture *picture,
		const struct chipctl_animation *animation, struct chipctl_grant *grant,
		struct error *why);
/* The average current of all pins in uA, with the engines at their peak. */
uint32_t chipctl_picture_draw(const struct chipctl_device *device,
			      const struct chipctl_picture *picture);
/* For the next commit, in place of all that was set since the last. */
int chipctl_stage(struct chipctl_device *device, const struct chipctl_picture *picture,
		  bool restarts_engines);
/* What the open chip is showing, as far as that is remembered or can be read. */
int chipctl_lit_levels(struct chipctl_device *device, uint16_t levels[CHIPCTL_MAX_CHANNELS]);

#pragma GCC visibility pop
