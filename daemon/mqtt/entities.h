/* What Home Assistant gets to see of ledd, read from ledd's answers. */
#pragma once

#include <stdint.h>

#include "util/document.h"
#include "util/words.h"

/* A prefix and the longest name, with each byte written as three characters. */
#define OBJECT_ID_SIZE (16 + (size_t)3 * NAME_SIZE)
/* Home Assistant's word for no effect. */
#define EFFECT_OFF "off"

enum entity_kind {
	ENTITY_LIGHT,
	ENTITY_MASTER, /* the master brightness, as a number */
	ENTITY_NOTICE, /* a scene above the ordinary layers, as a switch */
};

enum light_mode {
	MODE_BRIGHTNESS,
	MODE_COLOR_TEMP,
	MODE_RGB,
	MODE_RGBW,
};

struct entity_state {
	bool is_on;
	/* In percent. Where a light's mode has no colour, this includes `color_level`. */
	double brightness;
	double color_level;
	char scene[NAME_SIZE]; /* or empty */
	uint32_t color;	       /* 0xRRGGBBWW; white while the light is off or has several */
	uint32_t kelvin;       /* or 0 if the colour is no temperature */
};

struct entity {
	enum entity_kind kind;
	char name[NAME_SIZE];
	char object_id[OBJECT_ID_SIZE]; /* the kind and the name, as they stand in a topic */
	bool is_available;		/* all its chips work */
	struct entity_state state;

	/* Of a light. */
	enum light_mode mode;
	uint32_t min_kelvin;
	uint32_t max_kelvin;
};

struct entities {
	struct entity *list;
	size_t count;
	size_t light_count; /* these come first */
	json_t *scenes;	    /* as ledd lists them */
};

/*
 * Replaces `entities`, which starts as zeros, with what the answer to `list` and a line of
 * `subscribe` tell. On failure it is left alone.
 */
int entities_read(struct entities *entities, const json_t *list, const json_t *update,
		  struct error *error);
void entities_free(struct entities *entities);

/* These return NULL if there is none. A scene is found as its name, in ledd's spelling. */
const struct entity *entities_find(const struct entities *entities, const char *object_id);
const char *entities_find_scene(const struct entities *entities, const char *name);
/* Returns a list of the effects that Home Assistant is offered, or NULL if memory is short. */
json_t *entities_list_effects(const struct entities *entities);

/* Returns Home Assistant's name for the kind of entity that has this ID, such as "light". */
const char *entity_component(const char *object_id);
/* Returns the nearest temperature that a light can show. */
uint32_t entity_clamp_kelvin(const struct entity *light, double kelvin);

static inline bool entity_has_colors(const struct entity *light)
{
	return light->mode == MODE_RGB || light->mode == MODE_RGBW;
}
