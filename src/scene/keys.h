/* The table of a scene's keys, which files, command lines and requests share. */
#pragma once

#include "util/words.h"

/* A row has the key's constant, and then the members of struct scene_key_row. */
#define SCENE_KEYS(ROW)                                                                            \
	ROW(KEY_TARGET, "target", 0, "TARGET", "the pixels; by default all")                       \
	ROW(KEY_EFFECT, "effect", 0, "EFFECT", "another effect than the scene has")                \
	ROW(KEY_COLOR, "color", BY_EFFECT, "VALUE+...", "the colour, or several")                  \
	ROW(KEY_BACKGROUND, "background", TAKES_NONE, "VALUE|clear",                               \
	    "what shows where the effect is dark")                                                 \
	ROW(KEY_STEP, "step", BY_EFFECT | REPEATS, "VALUE+...",                                    \
	    "one step, with +fade=TIME and +hold=TIME; give several")                              \
	ROW(KEY_PERIOD, "period", BY_EFFECT, "TIME", "the length of a cycle")                      \
	ROW(KEY_RISE, "rise", BY_EFFECT, "TIME", "the time in which it swells, or a value rises")  \
	ROW(KEY_ON, "on", BY_EFFECT, "TIME", "the part of a cycle in which it is lit")             \
	ROW(KEY_FALL, "fall", BY_EFFECT, "TIME", "the time in which it fades, or a value falls")   \
	ROW(KEY_OFF, "off", BY_EFFECT, "TIME", "the part of a cycle in which it is dark")          \
	ROW(KEY_STAGGER, "stagger", BY_EFFECT | TAKES_NONE, "TIME",                                \
	    "each pixel runs this much later than the one before")                                 \
	ROW(KEY_TAIL, "tail", BY_EFFECT, "N%", "the tail's share of the light; by default 50%")    \
	ROW(KEY_BOUNCE, "bounce", BY_EFFECT, "yes|no", "turn round at the ends")                   \
	ROW(KEY_REPEAT, "repeat", TAKES_NONE, "N", "end after so many cycles")                     \
	ROW(KEY_VALUE, "value", BY_EFFECT, "N%", "how much it shows")                              \
	ROW(KEY_FROM, "from", BY_EFFECT | TAKES_NONE, "N%",                                        \
	    "travel from here to value, in period or duration")                                    \
	ROW(KEY_BRIGHTNESS, "brightness", 0, "N%", "dim this scene only")                          \
	ROW(KEY_DURATION, "duration", TAKES_NONE, "TIME", "end after this time")                   \
	ROW(KEY_THEN, "then", TAKES_NONE, "SCENE", "what plays after the end")                     \
	ROW(KEY_WITH, "with", TAKES_NONE, "SCENE+...", "what plays along with it")                 \
	ROW(KEY_FADE, "fade", TAKES_NONE, "TIME", "blend in at the start, and out at the end")     \
	ROW(KEY_PRIORITY, "priority", 0, "0-255", "a higher one covers a lower; by default 50")    \
	ROW(KEY_LAYER, "layer", 0, "NAME", "the name by which it is stopped or replaced")          \
	ROW(KEY_ENGINE, "engine", 0, "auto|chip|host",                                             \
	    "whether the chip runs it, or this computer")                                          \
	ROW(KEY_SYNC, "sync", 0, "clock|none", "keep in step with the wall clock")

#define KEY_CONSTANT(key, ...) key,
#define KEY_BIT(key) (UINT64_C(1) << (key))

enum scene_key {
	SCENE_KEYS(KEY_CONSTANT) KEY_COUNT
};

struct effect;
struct scene_params;

struct scene_key_row {
	const char *name;
	unsigned flags;	  /* of enum key_flag */
	const char *form; /* of its value, such as TIME, for --help */
	const char *purpose;
};

/* By enum scene_key. */
extern const struct scene_key_row scene_keys[];

/* Returns the key that has this name, or -1. */
int scene_key_find(const char *name);
/* Whether the text is a good value for the key. */
bool scene_key_takes(enum scene_key key, const char *text);
/* Reads a key's value into `params`. Refuses a bad value, and any key but `step` given twice. */
int scene_key_set(enum scene_key key, const char *text, struct scene_params *params,
		  struct error *error);
/* Whether an effect uses a key. Every effect uses those that are not BY_EFFECT, such as `fade`. */
bool scene_key_is_used(enum scene_key key, const struct effect *effect);
/* Returns the effect that a key implies where none is named: the first one that uses it. */
const struct effect *scene_key_effect(enum scene_key key);
