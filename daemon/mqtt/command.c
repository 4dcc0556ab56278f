#include "daemon/mqtt/command.h"

#include <math.h>
#include <stdio.h>

#include "scene/color.h"
#include "util/text.h"

#define MAX_SECONDS 86400
#define NO_SCENE "none"

/* Returns the nearest number from 0 to `most`. */
static double clamp(const json_t *number, double most)
{
	return fmin(most, fmax(0, json_number_value(number)));
}

/* A member that is null counts as left out. */
static const json_t *member_of(const json_t *object, const char *key)
{
	const json_t *value = json_object_get(object, key);

	return json_is_null(value) ? NULL : value;
}

static long milliseconds_of(const json_t *seconds)
{
	return seconds ? lround(clamp(seconds, MAX_SECONDS) * 1000) : NOT_GIVEN;
}

static enum power power_of(const char *word)
{
	if (same_word(word, "ON"))
		return POWER_ON;
	if (same_word(word, "OFF"))
		return POWER_OFF;
	return same_word(word, "TOGGLE") ? POWER_TOGGLE : POWER_STAYS;
}

static int read_color(const struct entity *light, const json_t *color, struct look *look,
		      struct error *error)
{
	static const char *const parts[] = {"r", "g", "b", "w"};

	if (!entity_has_colors(light))
		return refuse(error, "the light has no colours");
	text_copy(look->color, sizeof(look->color), "#");
	for (size_t i = 0; i < (json_object_get(color, "w") ? 4 : 3); i++) {
		const json_t *level = json_object_get(color, parts[i]);

		if (!json_is_number(level))
			return refuse(error, "color: %s is not a number", parts[i]);
		text_append(look->color, sizeof(look->color), "%02x",
			    (unsigned)lround(clamp(level, 255)));
	}
	return 0;
}

static int read_color_temp(const struct entity *light, const json_t *temperature, struct look *look,
			   struct error *error)
{
	const double number = clamp(temperature, COLDEST_KELVIN);
	/* An older Home Assistant sends mireds, which are all below any temperature. */
	const double kelvin = number > 0 && number < WARMEST_KELVIN ? 1e6 / number : number;

	if (light->mode == MODE_BRIGHTNESS)
		return refuse(error, "the light has no colour temperature");
	if (look->color[0])
		return refuse(error, "it has both color and color_temp");
	snprintf(look->color, sizeof(look->color), "%uK",
		 (unsigned)entity_clamp_kelvin(light, kelvin));
	return 0;
}

static int read_effect(const struct entities *entities, const char *name, struct look *look,
		       struct error *error)
{
	if (!name)
		return refuse(error, "effect is not a text");

	const bool is_none = same_word(name, EFFECT_OFF) || same_word(name, NO_SCENE);
	const char *scene = is_none ? NO_SCENE : entities_find_scene(entities, name);

	if (!scene)
		return refuse(error, "there is no scene '%.40s'", name);
	text_copy(look->scene, sizeof(look->scene), scene);
	return 0;
}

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

/* Unknown members are passed over, since a later Home Assistant may add some. */
static int read_light(const struct entities *entities, const struct entity *light,
		      const json_t *object, struct command *command, struct error *error)
{
	static const char *const numbers[] = {"brightness", "color_temp", "transition", "flash"};
	const json_t *brightness = member_of(object, "brightness");
	const json_t *color = member_of(object, "color");
	const json_t *temperature = member_of(object, "color_temp");
	const json_t *effect = member_of(object, "effect");
	struct look *look = &command->look;

	if (!json_is_object(object))
		return refuse(error, "it is not a JSON object with each member once");
	command->power = power_of(text_at(object, "state"));
	if (command->power == POWER_STAYS)
		return refuse(error, "state is not ON, OFF or TOGGLE");
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++)
		if (member_of(object, numbers[i]) && !json_is_number(member_of(object, numbers[i])))
			return refuse(error, "%s is not a number", numbers[i]);
	if (color && read_color(light, color, look, error) < 0)
		return -EINVAL;
	if (temperature && read_color_temp(light, temperature, look, error) < 0)
		return -EINVAL;
	if (effect && read_effect(entities, json_string_value(effect), look, error) < 0)
		return -EINVAL;
	if (brightness)
		look->brightness = round(clamp(brightness, 255)) * 100 / 255;
	if (look->brightness == 0)
		command->power = POWER_OFF;
	command->fade_ms = milliseconds_of(member_of(object, "transition"));
	command->flash_ms = milliseconds_of(member_of(object, "flash"));
	settle_flash(command);
	return 0;
}

static int read_notice(const char *payload, size_t length, struct command *command,
		       struct error *error)
{
	char word[MAX_COMMAND_BYTES + 1];

	snprintf(word, sizeof(word), "%.*s", (int)length, payload);
	command->power = power_of(text_trim(word));
	if (command->power != POWER_ON && command->power != POWER_OFF)
		return refuse(error, "it is not ON or OFF");
	return 0;
}

int command_read(const struct entities *entities, const struct entity *entity, const char *payload,
		 size_t length, struct command *command, struct error *error)
{
	*command = (struct command){.look = NO_LOOK, .fade_ms = NOT_GIVEN, .flash_ms = NOT_GIVEN};
	if (length > MAX_COMMAND_BYTES)
		return refuse(error, "it has %zu bytes, and the limit is %d", length,
			      MAX_COMMAND_BYTES);
	if (entity->kind == ENTITY_NOTICE)
		return read_notice(payload, length, command, error);

	const size_t flags = JSON_REJECT_DUPLICATES | JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL;
	json_auto_t *value = json_loadb(payload, length, flags, NULL);

	if (entity->kind == ENTITY_LIGHT)
		return read_light(entities, entity, value, command, error);
	command->look.brightness = clamp(value, 100);
	return json_is_number(value) ? 0 : refuse(error, "it is not a number");
}
