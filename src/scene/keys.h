/* The table of a scene's keys, which files, command lines and requests share. */
#pragma once

#include "util/words.h"

/*
 * A row has the key's constant, its name, its parser, the place in struct scene_params that
 * the parser fills, and its flags, which keys.c explains. The enum, the names and the parsing are
 * all made from these rows, and the compiler checks that each parser suits its place.
 */
#define SCENE_KEYS(ROW)                                                                            \
	ROW(KEY_TARGET, "target", parse_text, &params->target, 0)                                  \
	ROW(KEY_EFFECT, "effect", effect_parse, &params->effect, 0)                                \
	ROW(KEY_COLOR, "color", parse_colors, &params->palette, BY_EFFECT)                         \
	ROW(KEY_BACKGROUND, "background", parse_color, &params->background, TAKES_NONE)            \
	ROW(KEY_STEP, "step", parse_step, params, BY_EFFECT | REPEATS)                             \
	ROW(KEY_PERIOD, "period", parse_positive_time, &params->period, BY_EFFECT)                 \
	ROW(KEY_RISE, "rise", parse_time, &params->phase[PHASE_RISE], BY_EFFECT)                   \
	ROW(KEY_ON, "on", parse_time, &params->phase[PHASE_ON], BY_EFFECT)                         \
	ROW(KEY_FALL, "fall", parse_time, &params->phase[PHASE_FALL], BY_EFFECT)                   \
	ROW(KEY_OFF, "off", parse_time, &params->phase[PHASE_OFF], BY_EFFECT)                      \
	ROW(KEY_REPEAT, "repeat", parse_repeat, &params->repeat, TAKES_NONE)                       \
	ROW(KEY_VALUE, "value", parse_percent, &params->value, BY_EFFECT)                          \
	ROW(KEY_BRIGHTNESS, "brightness", parse_percent, &params->brightness, 0)                   \
	ROW(KEY_DURATION, "duration", parse_positive_time, &params->duration, TAKES_NONE)          \
	ROW(KEY_THEN, "then", parse_name, params->then, TAKES_NONE)                                \
	ROW(KEY_WITH, "with", parse_text, &params->with, TAKES_NONE)                               \
	ROW(KEY_FADE, "fade", parse_time, &params->fade, TAKES_NONE)                               \
	ROW(KEY_PRIORITY, "priority", parse_priority, &params->priority, 0)                        \
	ROW(KEY_LAYER, "layer", parse_layer, params->layer, 0)                                     \
	ROW(KEY_ENGINE, "engine", parse_engine, &params->engine, 0)                                \
	ROW(KEY_SYNC, "sync", parse_sync, &params->follows_clock, 0)

#define KEY_CONSTANT(key, ...) key,
#define KEY_BIT(key) (UINT64_C(1) << (key))

enum scene_key {
	SCENE_KEYS(KEY_CONSTANT) KEY_COUNT
};

struct effect;
struct scene_params;

/* The keys' names, by enum scene_key, and then NULL. */
extern const char *const scene_keys[];

/* Returns the key that has this name, or -EINVAL with a message that suggests one. */
int scene_key_find(const char *name, struct error *error);
/* Reads a key's value into `params`. Refuses a bad value, and any key but `step` given twice. */
int scene_key_set(enum scene_key key, const char *text, struct scene_params *params,
		  struct error *error);
/* Whether an effect uses a key. Every effect uses those that are not BY_EFFECT, such as `fade`. */
bool scene_key_is_used(enum scene_key key, const struct effect *effect);
