/*
 * What a request says after its verb, as typed values. Reading them needs only the words and the
 * configuration, and changes nothing.
 */
#pragma once

#include "config/scenes.h"
#include "request/tokens.h"

/* The words of a request that are no KEY=VALUE. */
enum operands {
	OPERANDS_NONE,
	OPERANDS_TARGETS,
	OPERANDS_PAIRS, /* of a target and its value */
	OPERANDS_SCENE,
	OPERANDS_SCENES, /* or `none` */
	OPERANDS_LAYER,
	OPERANDS_LEVEL, /* a light and its brightness, each of which may be left out */
	OPERANDS_NAMES, /* which only the request's handler knows, and which may have a '=' */
};

/* The keys that no scene has. They are numbered on from enum scene_key. */
enum request_key {
	KEY_UNTIL = KEY_COUNT,
	KEY_ELAPSED,
	KEY_AGE,
	KEY_LIGHT_COLOR,
	KEY_LIGHT_SCENE,
	KEY_LIGHT_BRIGHTNESS,
	KEY_DEPTH,
	KEY_TIMEOUT,
	KEY_PACE,
	REQUEST_KEY_END,
};

/* Sets of keys, made of KEY_BIT()s. */
#define KEYS_OF_SCENE ((KEY_BIT(KEY_COUNT) - 1) | KEY_BIT(KEY_UNTIL))
#define KEYS_OF_PLAY (KEYS_OF_SCENE | KEY_BIT(KEY_ELAPSED) | KEY_BIT(KEY_AGE))
#define KEYS_OF_PAIRS (KEYS_OF_SCENE & ~(KEY_BIT(KEY_TARGET) | KEY_BIT(KEY_COLOR)))
#define KEYS_OF_LIGHT                                                                              \
	(KEY_BIT(KEY_LIGHT_COLOR) | KEY_BIT(KEY_LIGHT_SCENE) | KEY_BIT(KEY_LIGHT_BRIGHTNESS) |     \
	 KEY_BIT(KEY_FADE))
#define KEYS_OF_STREAM                                                                             \
	(KEY_BIT(KEY_PRIORITY) | KEY_BIT(KEY_DEPTH) | KEY_BIT(KEY_TIMEOUT) | KEY_BIT(KEY_PACE) |   \
	 KEY_BIT(KEY_TARGET))

struct syntax {
	enum operands operands;
	size_t least; /* of the operands */
	size_t most;
	uint64_t keys;
};

/* A brightness, or with a sign a step up or down. */
struct level_change {
	int sign;
	uint16_t share;
};

/* For `on`, and as a place in the list of `next`. */
#define NO_SCENE "none"
#define NO_LIGHT (-1)
#define ALL_LIGHTS (-2)

struct arguments {
	uint64_t given; /* a KEY_BIT() for each key; a level counts as KEY_LIGHT_BRIGHTNESS */
	/* The scene's keys. Targets and pairs are in its `target`, and its palette has the pairs'
	 * value for each pixel. */
	struct scene_params params;
	struct target target; /* of the targets, by default all; the pairs; or the lights to dim */
	const struct token *names; /* the operands, such as scenes or a layer, as in the line */
	size_t name_count;
	/* The pairs and keys, spelt so that they are read in the same way with other files. */
	char *words;
	uint64_t elapsed;
	uint64_t age;

	int light; /* an index, NO_LIGHT or ALL_LIGHTS */
	struct level_change brightness;
	struct color color;
	int kelvin_step;       /* in the place of the colour, unless 0 */
	bool raises_color;     /* `color=full`, in its place too */
	char scene[NAME_SIZE]; /* empty for `none` */

	uint32_t depth;
	uint64_t timeout;
	bool is_queued;
};

/* What the words are read against. */
struct reader {
	const struct config *config;
	int selected;	    /* the device that bare targets mean, or NO_DEVICE */
	const char *verb;   /* for messages, with its... */
	const char *usage;  /* ...arguments */
	bool skips_missing; /* the parts of the pairs' targets that do not exist */
	struct error *error;
};

/* Cuts the words after a verb into `tokens`, and reads them. Free `arguments` in any case. */
int arguments_read(const struct reader *reader, const struct syntax *syntax, char *line,
		   struct token tokens[MAX_WORDS], struct arguments *arguments);
void arguments_free(struct arguments *arguments);
/* Refuses too few or too many operands. */
int arguments_check_count(const struct reader *reader, const struct syntax *syntax, size_t count);

/* Returns the name of an enum scene_key or enum request_key. */
const char *request_key_name(int key);
/* Returns the one of `keys` that has this name. A refusal may suggest `others`, unless NULL. */
int request_key_find(const char *verb, uint64_t keys, const char *const *others, const char *name,
		     struct error *error);

static inline bool arguments_have(const struct arguments *arguments, int key)
{
	return arguments->given & KEY_BIT(key);
}
