#include "daemon/mqtt/command.h"

#include <math.h>
#include <stdio.h>

#include "scene/color.h"
#include "util/text.h"

#define MAX_SECONDS 86400
#define NO_SCENE "none"

struct reading {
	const struct entities *entities;
	const struct entity *entity;
	struct command *command;
	struct error *error;
};

/* Takes the nearest number from 0 to `most`. */
static int read_number(const struct reading *reading, const char *key, const json_t *value,
		       double most, double *number)
{
	*number = fmin(most, fmax(0, json_number_value(value)));
	return json_is_number(value) ? 0 : refuse(reading->error, "%s is not a number", key);
}

static enum power power_of(const char *word)
{
	if (same_word(word, "ON"))
		return POWER_ON;
	if (same_word(word, "OFF"))
		return POWER_OFF;
	return same_word(word, "TOGGLE") ? POWER_TOGGLE : POWER_STAYS;
}

static int read_brightness(const struct reading *reading, const json_t *value)
{
	double level = 0;

	if (read_number(reading, "brightness", value, 255, &level) < 0)
		return -EINVAL;
	reading->command->look.brightness = round(level) * 100 / 255;
	if (lround(level) == 0)
		reading->command->power = POWER_OFF;
	return 0;
}

static int read_color(const struct reading *reading, const json_t *value)
{
	static const char *const parts[] = {"r", "g", "b", "w"};
	struct look *look = &reading->command->look;

	if (!entity_has_colors(reading->entity))
		return refuse(reading->error, "the light has no colours");
	text_copy(look->color, sizeof(look->color), "#");
	for (size_t i = 0; i < (json_object_get(value, "w") ? 4 : 3); i++) {
		double level = 0;

		if (read_number(reading, parts[i], json_object_get(value, parts[i]), 255, &level) <
		    0)
			return refuse(reading->error, "color: %s", reading->error->text);
		text_append(look->color, sizeof(look->color), "%02x", (unsigned)lround(level));
	}
	return 0;
}

static int read_color_temp(const struct reading *reading, const json_t *value)
{
	struct look *look = &reading->command->look;
	double number = 0;

	if (reading->entity->mode == MODE_BRIGHTNESS)
		return refuse(reading->error, "the light has no colour temperature");
	if (look->color[0])
		return refuse(reading->error, "it has both color and color_temp");
	if (read_number(reading, "color_temp", value, COLDEST_KELVIN, &number) < 0)
		return -EINVAL;

	/* An older Home Assistant sends mireds, which are all below any temperature. */
	const double kelvin = number > 0 && number < WARMEST_KELVIN ? 1e6 / number : number;

	snprintf(look->color, sizeof(look->color), "%uK",
		 (unsigned)entity_clamp_kelvin(reading->entity, kelvin));
	return 0;
}

static int read_effect(const struct reading *reading, const json_t *value)
{
	const char *name = json_string_value(value);
	struct look *look = &reading->command->look;

	if (!name)
		return refuse(reading->error, "effect is not a text");
	if (same_word(name, EFFECT_OFF) || same_word(name, NO_SCENE)) {
		text_copy(look->scene, sizeof(look->scene), NO_SCENE);
		return 0;
	}

	const struct playable_scene *scene = entities_find_scene(reading->entities, name);

	if (!scene)
		return refuse(reading->error, "there is no scene '%.40s'", name);
	text_copy(look->scene, sizeof(look->scene), scene->name);
	return 0;
}

static int read_time(const struct reading *reading, const char *key, const json_t *value, long *ms)
{
	double seconds = 0;
	const int result = read_number(reading, key, value, MAX_SECONDS, &seconds);

	*ms = lround(seconds * 1000);
	return result;
}

static int read_transition(const struct reading *reading, const json_t *value)
{
	return read_time(reading, "transition", value, &reading->command->fade_ms);
}

static int read_flash(const struct reading *reading, const json_t *value)
{
	return read_time(reading, "flash", value, &reading->command->flash_ms);
}

/* They are read in this order. Other members are passed over, as a later version may add some. */
static const struct member {
	const char *name;
	int (*read)(const struct reading *reading, const json_t *value);
} members[] = {
	{"brightness", read_brightness}, {"color", read_color},
	{"color_temp", read_color_temp}, {"effect", read_effect},
	{"transition", read_transition}, {"flash", read_flash},
};

/* A flash takes the look, and so leaves the light as it is. Switching off ends an earlier one. */
static void settle_flash(struct command *command)
{
	const bool flashes = command->flash_ms > 0;

	if (flashes)
		command->flash = command->look;
	if (flashes || command->power == POWER_OFF)
		command->look = NO_LOOK;
	if (flashes && command->power == POWER_ON)
		command->power = POWER_STAYS;
	if (!flashes)
		command->flash_ms = command->power == POWER_ON ? NOT_GIVEN : 0;
}

static int read_light(const struct reading *reading, const json_t *object)
{
	const char *state = json_string_value(json_object_get(object, "state"));

	if (!json_is_object(object))
		return refuse(reading->error, "it is not a JSON object with each member once");
	reading->command->power = power_of(state ? state : "");
	if (reading->command->power == POWER_STAYS)
		return refuse(reading->error, "state is not ON, OFF or TOGGLE");
	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		const json_t *value = json_object_get(object, members[i].name);

		if (value && !json_is_null(value) && members[i].read(reading, value) < 0)
			return -EINVAL;
	}
	settle_flash(reading->command);
	return 0;
}

static int read_notice(const struct reading *reading, const char *payload, size_t length)
{
	char word[MAX_COMMAND_BYTES + 1];

	snprintf(word, sizeof(word), "%.*s", (int)length, payload);
	reading->command->power = power_of(text_trim(word));
	if (reading->command->power != POWER_ON && reading->command->power != POWER_OFF)
		return refuse(reading->error, "it is not ON or OFF");
	return 0;
}

int command_read(const struct entities *entities, const struct entity *entity, const char *payload,
		 size_t length, struct command *command, struct error *error)
{
	const struct reading reading = {entities, entity, command, error};

	*command = (struct command){.look = NO_LOOK, .fade_ms = NOT_GIVEN, .flash_ms = NOT_GIVEN};
	if (length > MAX_COMMAND_BYTES)
		return refuse(error, "it has %zu bytes, and the limit is %d", length,
			      MAX_COMMAND_BYTES);
	if (entity->kind == ENTITY_NOTICE)
		return read_notice(&reading, payload, length);

	const size_t flags = JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL;
	json_t *value = json_loadb(payload, length, flags, NULL);
	const int result = entity->kind == ENTITY_LIGHT ? read_light(&reading, value)
							: read_number(&reading, "it", value, 100,
								      &command->look.brightness);

	json_decref(value);
	return result;
}
