/* The effects. Each is a pure function of a scene's parameters and the time since its start. */
#pragma once

#include "scene/color.h"

struct scene_params;

enum phase {
	PHASE_RISE,
	PHASE_ON,
	PHASE_FALL,
	PHASE_OFF,
	PHASE_COUNT
};

/* From `at` into each cycle, a pixel takes `ramp` to reach `value`. */
struct keyframe {
	uint64_t at;
	uint64_t ramp;
	struct pixel_value value;
};

/* One pixel of a scene at one time. */
struct sample {
	const struct scene_params *params;
	size_t count;  /* of the scene's pixels */
	uint64_t time; /* since its start */
	size_t index;
	unsigned width; /* the pixel's number of channels */
};

struct effect {
	const char *name;
	uint64_t default_period;
	/* The KEY_BIT()s of those BY_EFFECT keys that change its picture. */
	uint64_t keys;
	struct pixel_value (*value)(const struct sample *at);
	/*
	 * Returns when any pixel next changes: the sample's time while it moves, NEVER if it stays.
	 */
	uint64_t (*next_change)(const struct sample *at);
	/* The two phases that share a period; PHASE_COUNT if the effect has none. */
	enum phase phases[2];
	/*
	 * Turns `keyframe` from a pixel's previous one into number `turn`, from 0, and returns
	 * false past the last. NULL if no chip can run the effect.
	 */
	bool (*keyframe)(const struct sample *at, size_t turn, struct keyframe *keyframe);
	/* For a scene without `color`; NULL is white. */
	const char *default_colors;
	/* Its colours are spread over a length or a range, and do not go to a pixel each. */
	bool spreads_colors;
	bool has_own_colors; /* it shows others than those of `color` */
	bool value_wraps;    /* its value goes round, and 100% is 0 again */
};

/* A NULL name ends the table. */
extern const struct effect scene_effects[];
#define DEFAULT_EFFECT (&scene_effects[0])

/* Returns the effect that has this name, or NULL. */
const struct effect *effect_find(const char *name);
/* Returns what a pixel shows where the effect is dark. */
struct pixel_value effect_background(const struct sample *at);
