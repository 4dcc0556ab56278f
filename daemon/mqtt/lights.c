#include "daemon/mqtt/lights.h"

#include <math.h>

#include "scene/color.h"
#include "util/array.h"
#include "util/number.h"
#include "util/text.h"

/* What ledd takes as a colour on any light. */
#define MIN_KELVIN 1000
#define MAX_KELVIN 15000
/* About as fine as a colour of 8 bits can tell. */
#define KELVIN_STEP 50

static const char *text_of(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "";
}

static const json_t *find_named(const json_t *list, const char *name)
{
	for (size_t i = 0; i < json_array_size(list); i++)
		if (strcmp(text_of(json_array_get(list, i), "name"), name) == 0)
			return json_array_get(list, i);
	return NULL;
}

/* No two names differ only in case, or in '_' for '-'. So '_' is free to begin an escape. */
static void write_object_id(const char *name, char id[OBJECT_ID_SIZE])
{
	for (id[0] = '\0'; *name; name++) {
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

static void read_leds(struct bridged_light *light, const json_t *listed)
{
	const json_t *white = json_object_get(listed, "white");

	light->min_kelvin = MIN_KELVIN;
	light->max_kelvin = MAX_KELVIN;
	light->mode = strcmp(text_of(listed, "order"), "mono") == 0 ? MODE_BRIGHTNESS : MODE_RGB;
	if (json_array_size(white) != 2)
		return;
	light->mode = MODE_COLOR_TEMP;
	light->min_kelvin = (uint32_t)json_integer_value(json_array_get(white, 0));
	light->max_kelvin = (uint32_t)json_integer_value(json_array_get(white, 1));
}

/* What half of each LED gives, since they mix in mireds. */
static uint32_t middle_kelvin(const struct bridged_light *light)
{
	return (uint32_t)lround(2 / (1.0 / light->min_kelvin + 1.0 / light->max_kelvin));
}

/* How far a colour is from that of a temperature at the same level. */
static long mismatch(uint32_t rgb, uint32_t kelvin)
{
	const struct color color = color_from_kelvin(kelvin);
	const int parts[] = {(int)(rgb >> 16), (int)(rgb >> 8 & 0xff), (int)(rgb & 0xff)};
	const double level = fmax(parts[0], fmax(parts[1], parts[2])) / FULL_LEVEL;
	long sum = 0;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		sum += labs(lround(color.part[i] * level) - parts[i]);
	return sum;
}

/* ledd names a temperature only if it was given as one, and else tells the colour of the mix. */
static uint32_t kelvin_of_mix(const struct bridged_light *light, uint32_t rgb)
{
	uint32_t best = middle_kelvin(light);
	long least = mismatch(rgb, best);

	for (uint32_t step = 0; step < MAX_KELVIN; step += KELVIN_STEP) {
		const uint32_t kelvin = lights_clamp_kelvin(light, light->min_kelvin + step);
		const long distance = mismatch(rgb, kelvin);

		if (distance < least) {
			least = distance;
			best = kelvin;
		}
		if (kelvin == light->max_kelvin)
			break;
	}
	return best;
}

static void read_state(struct bridged_light *light, const json_t *reported)
{
	const json_t *kelvin = json_object_get(reported, "kelvin");
	struct light_state *state = &light->state;

	state->is_on = json_is_true(json_object_get(reported, "on"));
	state->brightness = json_number_value(json_object_get(reported, "brightness"));
	text_copy(state->scene, sizeof(state->scene), text_of(reported, "scene"));

	/* A single LED's grey is not kept, since no command could make it brighter again. */
	const bool has_color = light->mode != MODE_BRIGHTNESS &&
			       parse_hex(text_of(reported, "color"), WHITE_RGB, &state->rgb);

	if (!has_color)
		state->rgb = WHITE_RGB;
	if (light->mode != MODE_COLOR_TEMP)
		return;
	if (json_is_integer(kelvin))
		state->kelvin = lights_clamp_kelvin(light, (uint32_t)json_integer_value(kelvin));
	else
		state->kelvin = has_color ? kelvin_of_mix(light, state->rgb) : middle_kelvin(light);
}

static bool all_work(const json_t *names, const json_t *devices)
{
	for (size_t i = 0; i < json_array_size(names); i++) {
		const char *name = json_string_value(json_array_get(names, i));
		const json_t *device = name ? find_named(devices, name) : NULL;

		if (!json_is_null(json_object_get(device, "error")))
			return false;
	}
	return true;
}

static int add_light(struct lights *lights, const json_t *listed, const json_t *update,
		     struct error *error)
{
	struct bridged_light *light = array_add(lights->list, lights->count);

	if (!light)
		return out_of_memory(error);
	if (parse_name("light", text_of(listed, "name"), light->name, error) < 0)
		return -EPROTO;

	const json_t *reported = find_named(json_object_get(update, "lights"), light->name);

	write_object_id(light->name, light->object_id);
	read_leds(light, listed);
	read_state(light, reported);
	light->is_available = reported && all_work(json_object_get(listed, "devices"),
						   json_object_get(update, "devices"));
	return 0;
}

static int add_scene(struct lights *lights, const json_t *listed, struct error *error)
{
	const bool is_effect = strcmp(text_of(listed, "source"), "effect") == 0;

	/* It cannot play without steps. */
	if (is_effect && strcmp(text_of(listed, "name"), "steps") == 0)
		return 0;

	struct bridged_scene *scene = array_add(lights->scenes, lights->scene_count);

	if (!scene)
		return out_of_memory(error);
	scene->is_effect = is_effect;
	return parse_name("scene", text_of(listed, "name"), scene->name, error) < 0 ? -EPROTO : 0;
}

int lights_read(struct lights *lights, const json_t *list, const json_t *update,
		struct error *error)
{
	const json_t *listed = json_object_get(list, "lights");
	const json_t *scenes = json_object_get(list, "scenes");
	struct lights read = {0};
	int result = 0;

	if (!json_is_array(listed) || !json_is_array(json_object_get(update, "lights")))
		return fail(error, EPROTO, "ledd's answer has no lights in it");
	for (size_t i = 0; result == 0 && i < json_array_size(listed); i++)
		result = add_light(&read, json_array_get(listed, i), update, error);
	for (size_t i = 0; result == 0 && i < json_array_size(scenes); i++)
		result = add_scene(&read, json_array_get(scenes, i), error);
	lights_free(result < 0 ? &read : lights);
	if (result == 0)
		*lights = read;
	return result;
}

void lights_free(struct lights *lights)
{
	free(lights->list);
	free(lights->scenes);
	*lights = (struct lights){0};
}

const struct bridged_light *lights_find(const struct lights *lights, const char *object_id)
{
	for (size_t i = 0; i < lights->count; i++)
		if (strcmp(lights->list[i].object_id, object_id) == 0)
			return &lights->list[i];
	return NULL;
}

const struct bridged_scene *lights_find_scene(const struct lights *lights, const char *name)
{
	for (size_t i = 0; i < lights->scene_count; i++)
		if (same_word(lights->scenes[i].name, name))
			return &lights->scenes[i];
	return NULL;
}

uint32_t lights_clamp_kelvin(const struct bridged_light *light, uint32_t kelvin)
{
	if (kelvin < light->min_kelvin)
		return light->min_kelvin;
	return kelvin > light->max_kelvin ? light->max_kelvin : kelvin;
}
