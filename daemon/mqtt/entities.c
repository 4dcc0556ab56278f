#include "daemon/mqtt/entities.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "scene/color.h"
#include "scene/params.h"
#include "util/number.h"
#include "util/text.h"

#define WHITE_OF_RGB 0xffffff00
#define WHITE_OF_RGBW 0x000000ff

/* In a light's ID, '_' is always followed by two hex digits. So these prefixes are free. */
static const struct {
	const char *id_prefix;
	const char *component;
} kinds[] = {
	[ENTITY_LIGHT] = {"", "light"},
	[ENTITY_MASTER] = {"_master-", "number"},
	[ENTITY_NOTICE] = {"_notice-", "switch"},
};

static double number_or(const json_t *object, const char *key, double otherwise)
{
	const json_t *number = json_object_get(object, key);

	return json_is_number(number) ? json_number_value(number) : otherwise;
}

/* No two names differ only in case, or in '_' for '-'. So '_' is free to begin an escape. */
static void append_to_id(char id[OBJECT_ID_SIZE], const char *name)
{
	for (; *name; name++) {
		if (*name >= 'A' && *name <= 'Z')
			text_append(id, OBJECT_ID_SIZE, "%c", *name - 'A' + 'a');
		else if ((*name >= 'a' && *name <= 'z') || is_digit(*name))
			text_append(id, OBJECT_ID_SIZE, "%c", *name);
		else if (*name == '-' || *name == '_')
			text_append(id, OBJECT_ID_SIZE, "-");
		else
			text_append(id, OBJECT_ID_SIZE, "_%02x", (unsigned char)*name);
	}
}

static struct entity *add_entity(struct entities *entities, enum entity_kind kind, const char *name)
{
	struct entity *entity = &entities->list[entities->count++];

	*entity = (struct entity){.kind = kind, .is_available = true};
	text_copy(entity->name, sizeof(entity->name), name);
	text_copy(entity->object_id, OBJECT_ID_SIZE, kinds[kind].id_prefix);
	append_to_id(entity->object_id, entity->name);
	return entity;
}

static void read_leds(struct entity *light, const json_t *listed)
{
	const json_t *white = json_object_get(listed, "white");
	const char *order = text_at(listed, "order");

	if (json_array_size(white) == 2) {
		light->mode = MODE_COLOR_TEMP;
		light->min_kelvin = (uint32_t)json_integer_value(json_array_get(white, 0));
		light->max_kelvin = (uint32_t)json_integer_value(json_array_get(white, 1));
		return;
	}
	light->mode = strchr(order, 'w') ? MODE_RGBW : MODE_RGB;
	if (strcmp(order, "mono") == 0)
		light->mode = MODE_BRIGHTNESS;
	light->min_kelvin = WARMEST_KELVIN;
	light->max_kelvin = COLDEST_KELVIN;
}

static uint32_t read_color(const struct entity *light, const json_t *reported)
{
	uint32_t color = 0;

	if (light->mode == MODE_RGBW)
		return parse_hex(text_at(reported, "rgbw"), UINT32_MAX, &color) ? color
										: WHITE_OF_RGBW;
	return parse_hex(text_at(reported, "color"), 0xffffff, &color) ? color << 8 : WHITE_OF_RGB;
}

static uint32_t read_kelvin(const struct entity *light, const json_t *reported)
{
	/* White is half of each LED, and they mix in mireds. */
	const double white = 2 / (1.0 / light->min_kelvin + 1.0 / light->max_kelvin);
	const double mix =
		light->mode == MODE_COLOR_TEMP ? number_or(reported, "mix_kelvin", white) : 0;
	const double kelvin = number_or(reported, "kelvin", mix);

	return kelvin > 0 && light->mode != MODE_BRIGHTNESS ? entity_clamp_kelvin(light, kelvin)
							    : 0;
}

static void read_state(struct entity *light, const json_t *reported)
{
	struct entity_state *state = &light->state;

	state->is_on = is_true_at(reported, "on");
	state->color_level = number_or(reported, "color_level", 100);
	state->brightness = number_at(reported, "brightness") * state->color_level / 100;
	text_copy(state->scene, sizeof(state->scene), text_at(reported, "scene"));
	state->color = read_color(light, reported);
	state->kelvin = read_kelvin(light, reported);
}

static bool all_work(const json_t *light, const json_t *devices)
{
	for_each_at (device, light, "devices") {
		const char *name = json_string_value(device);

		if (!name ||
		    !json_is_null(json_object_get(document_find_named(devices, name), "error")))
			return false;
	}
	return true;
}

static void add_light(struct entities *entities, const json_t *listed, const json_t *update)
{
	struct entity *light = add_entity(entities, ENTITY_LIGHT, text_at(listed, "name"));
	const json_t *reported =
		document_find_named(json_object_get(update, "lights"), light->name);

	read_leds(light, listed);
	read_state(light, reported);
	light->is_available = reported && all_work(listed, json_object_get(update, "devices"));
}

static bool is_notice(const json_t *scene_or_layer)
{
	return number_at(scene_or_layer, "priority") > DEFAULT_PRIORITY;
}

static bool is_playable(const json_t *scene)
{
	return strcmp(text_at(scene, "needs"), "step") != 0;
}

static void add_if_notice(struct entities *entities, const json_t *scene, const json_t *update)
{
	if (!is_notice(scene) || !is_playable(scene) ||
	    strcmp(text_at(scene, "source"), "shipped") == 0)
		return;

	struct entity *notice = add_entity(entities, ENTITY_NOTICE, text_at(scene, "name"));

	for_each_at (layer, update, "layers")
		notice->state.is_on |=
			is_notice(layer) && same_word(text_at(layer, "scene"), notice->name);
}

int entities_read(struct entities *entities, const json_t *list, const json_t *update,
		  struct error *error)
{
	const json_t *lights = json_object_get(list, "lights");
	json_t *scenes = json_object_get(list, "scenes");
	const size_t light_count = json_array_size(lights);
	char name[NAME_SIZE];

	if (!json_is_array(lights) || !json_is_array(json_object_get(update, "lights")))
		return fail(error, EPROTO, "ledd's answer has no lights in it");
	for (size_t i = 0; i < light_count; i++)
		if (parse_name("name", text_at(json_array_get(lights, i), "name"), name, error) < 0)
			return -EPROTO;

	struct entity *room = calloc(light_count + json_array_size(scenes) + 1, sizeof(*room));

	if (!room)
		return out_of_memory(error);
	entities_free(entities);
	*entities = (struct entities){
		.list = room, .light_count = light_count, .scenes = json_incref(scenes)};
	for (size_t i = 0; i < light_count; i++)
		add_light(entities, json_array_get(lights, i), update);
	for_each_at (scene, list, "scenes")
		add_if_notice(entities, scene, update);

	struct entity *master = add_entity(entities, ENTITY_MASTER, "brightness");

	master->state.brightness = number_or(update, "brightness", 100);
	return 0;
}

void entities_free(struct entities *entities)
{
	free(entities->list);
	json_decref(entities->scenes);
	*entities = (struct entities){0};
}

const struct entity *entities_find(const struct entities *entities, const char *object_id)
{
	for (size_t i = 0; i < entities->count; i++)
		if (strcmp(entities->list[i].object_id, object_id) == 0)
			return &entities->list[i];
	return NULL;
}

const char *entities_find_scene(const struct entities *entities, const char *name)
{
	const json_t *scene = document_find_named(entities->scenes, name);

	return scene && is_playable(scene) ? text_at(scene, "name") : NULL;
}

json_t *entities_list_effects(const struct entities *entities)
{
	json_t *names = json_pack("[s]", EFFECT_OFF);

	for (size_t i = 0; i < json_array_size(entities->scenes); i++) {
		const json_t *scene = json_array_get(entities->scenes, i);
		const char *name = text_at(scene, "name");

		if (!is_notice(scene) && !*text_at(scene, "needs") && !same_word(name, EFFECT_OFF))
			document_append(&names, json_string(name));
	}
	return names;
}

const char *entity_component(const char *object_id)
{
	size_t kind = ARRAY_SIZE(kinds) - 1;

	while (strncmp(object_id, kinds[kind].id_prefix, strlen(kinds[kind].id_prefix)) != 0)
		kind--;
	return kinds[kind].component;
}

uint32_t entity_clamp_kelvin(const struct entity *light, double kelvin)
{
	return (uint32_t)lround(fmin(light->max_kelvin, fmax(light->min_kelvin, kelvin)));
}
