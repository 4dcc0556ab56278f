/* A scene's keys, read from a file, a command line or a request alike. */
#pragma once

#include "scene/color.h"

#define DEFAULT_PRIORITY 50

enum scene_key {
	KEY_TARGET,
	KEY_EFFECT,
	KEY_COLOR,
	KEY_STEP,
	KEY_PERIOD,
	KEY_RISE,
	KEY_ON,
	KEY_FALL,
	KEY_OFF,
	KEY_REPEAT,
	KEY_VALUE,
	KEY_BRIGHTNESS,
	KEY_DURATION,
	KEY_THEN,
	KEY_WITH,
	KEY_FADE,
	KEY_PRIORITY,
	KEY_LAYER,
	KEY_ENGINE,
	KEY_SYNC,
	KEY_COUNT,
};

enum phase {
	PHASE_RISE,
	PHASE_ON,
	PHASE_FALL,
	PHASE_OFF,
	PHASE_COUNT
};
enum engine {
	ENGINE_AUTO,
	ENGINE_CHIP,
	ENGINE_HOST
};

struct scene_step {
	struct palette palette;
	bool timed;
	uint64_t fade;
	uint64_t hold;
};

struct scene_params {
	bool given[KEY_COUNT];
	char *target;
	const struct effect *effect;
	struct palette palette;
	struct scene_step *steps;
	size_t step_count;
	uint64_t period;
	uint64_t phase[PHASE_COUNT];
	uint32_t repeat; /* 0 is for ever */
	uint16_t value;
	uint16_t brightness;
	uint64_t duration; /* 0 is for ever */
	char then[NAME_SIZE];
	char *with;
	uint64_t fade;
	uint32_t priority;
	char layer[NAME_SIZE];
	enum engine engine;
	bool follows_clock;
};

/* From `at` into each cycle, a pixel takes `ramp` to reach the value. */
struct keyframe {
	uint64_t at;
	uint64_t ramp;
	struct pixel_value value;
};

struct effect {
	const char *name;
	uint64_t default_period;
	/* The light of pixel `index` of `count`, at a time since the start. */
	struct pixel_value (*value)(const struct scene_params *params, size_t index, size_t count,
				    unsigned width, uint64_t time);
	/* When the light next changes: `time` if it is moving, or NEVER. */
	uint64_t (*next_change)(const struct scene_params *params, uint64_t time);
	/* The two phases that share a period; PHASE_COUNT if the effect has none. */
	enum phase phases[2];
	/* For a chip to run it: moves `keyframe` on to the pixel's next. False past the last. May
	 * be NULL. */
	bool (*keyframe)(const struct scene_params *params, size_t index, size_t count,
			 unsigned width, size_t turn, struct keyframe *keyframe);
};

/* From index 0; NULL past the last. */
const struct effect *effect_at(size_t index);
const struct effect *effect_find(const char *name);

extern const char *const scene_keys[];

void params_init(struct scene_params *params);
void params_free(struct scene_params *params);
int params_set(struct scene_params *params, const char *key, const char *value,
	       struct error *error);
/* The same for a word KEY=VALUE. */
int params_set_word(struct scene_params *params, const char *word, struct error *error);
int scene_key_find(const char *key, struct error *error);
void params_overridden(const struct scene_params *params, bool overridden[KEY_COUNT]);
/* Works out the times. `culprit` is the key at fault. */
int params_finish(struct scene_params *params, enum scene_key *culprit, struct error *error);
/* How long its `repeat` cycles take, and how long it runs; or NEVER. */
uint64_t params_cycles_time(const struct scene_params *params);
uint64_t params_lifetime(const struct scene_params *params);
