/* ledd's lights and scenes as the bridge knows them, read from ledd's answers. */
#pragma once

#include <stdint.h>

#include "util/document.h"
#include "util/words.h"

/* The longest name, with each byte written as three characters. */
#define OBJECT_ID_SIZE ((size_t)3 * NAME_SIZE)
#define WHITE_RGB 0xffffff

enum light_mode {
	MODE_BRIGHTNESS,
	MODE_COLOR_TEMP,
	MODE_RGB,
};

/* What the ordinary layers make of a light. */
struct light_state {
	bool is_on;
	double brightness;     /* in percent */
	char scene[NAME_SIZE]; /* or empty */
	uint32_t rgb;	       /* white while the light is off or has several colours */
	uint32_t kelvin;       /* for MODE_COLOR_TEMP, and always within the light's range */
};

struct bridged_light {
	char name[NAME_SIZE];
	char object_id[OBJECT_ID_SIZE]; /* the name as it stands in a topic */
	enum light_mode mode;
	uint32_t min_kelvin;
	uint32_t max_kelvin;
	bool is_available; /* all its chips work */
	struct light_state state;
};

struct bridged_scene {
	char name[NAME_SIZE];
	bool is_effect; /* a bare effect, which has no colour of its own */
};

struct lights {
	struct bridged_light *list;
	size_t count;
	struct bridged_scene *scenes;
	size_t scene_count;
};

/*
 * Replaces `lights`, which starts as zeros, with what the answer to `list` and a line of
 * `subscribe` tell. On failure it is left alone.
 */
int lights_read(struct lights *lights, const json_t *list, const json_t *update,
		struct error *error);
void lights_free(struct lights *lights);

/* These return NULL if there is none. */
const struct bridged_light *lights_find(const struct lights *lights, const char *object_id);
const struct bridged_scene *lights_find_scene(const struct lights *lights, const char *name);
/* Returns the nearest temperature that the light can show. */
uint32_t lights_clamp_kelvin(const struct bridged_light *light, uint32_t kelvin);
