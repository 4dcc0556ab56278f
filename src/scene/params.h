/* A scene's parameters: what its keys say, and the times that follow from them. */
#pragma once

#include "scene/effects.h"
#include "scene/keys.h"

#define DEFAULT_PRIORITY 50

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

/* The way that a value goes, from the scene's start until it has arrived at `value`. */
struct travel {
	double distance; /* in percent, upwards */
	uint64_t length; /* 0 if it is there at once */
	bool repeats;
};

struct scene_params {
	bool given[KEY_COUNT];
	char *target;
	const struct effect *effect;
	struct palette palette;
	struct color background;
	bool is_clear; /* its background is whatever lies beneath */
	struct scene_step *steps;
	size_t step_count;
	uint64_t period;
	uint64_t phase[PHASE_COUNT];
	uint64_t stagger;
	uint16_t tail;
	bool bounces;
	uint32_t repeat;       /* 0 is for ever, but a value travels only once */
	bool repeats_for_ever; /* `repeat = forever`: a value travels over and over */
	uint16_t value;
	bool has_from;
	uint16_t from;
	struct travel travel;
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

/* Returns the defaults, with no key given. */
struct scene_params params_default(void);
void params_free(struct scene_params *params);
/* Marks the keys that a scene's file must not add, since `params` has them or their equivalent
 * under its effect. */
void params_overridden(const struct scene_params *params, bool overridden[KEY_COUNT]);
/* Works out the times once all keys are set. If keys conflict, refuses and names `culprit`. */
int params_finish(struct scene_params *params, enum scene_key *culprit, struct error *error);
/* Whether the finished scene makes nothing of this key. `warning` then says which effects do. */
bool params_ignore(const struct scene_params *params, enum scene_key key, struct error *warning);
/* Whether the scene has a background other than dark, which may be clear. */
bool params_have_background(const struct scene_params *params);
/* Returns the value that shows at this time, in percent. */
double params_value_at(const struct scene_params *params, uint64_t time);
/* Returns how long the scene's `repeat` cycles take, or NEVER. */
uint64_t params_cycles_time(const struct scene_params *params);
/* Returns how long the scene runs, by its `repeat` or `duration`, or NEVER. */
uint64_t params_lifetime(const struct scene_params *params);
