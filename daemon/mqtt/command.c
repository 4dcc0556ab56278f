#include "daemon/mqtt/command.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "util/text.h"

#define MAX_SECONDS 86400
/* An older Home Assistant sends mireds, which are all below this. */
#define LOWEST_KELVIN 1000
/* A flash is a notice, so that it leaves the state alone, and the lowest, so that it hides none. */
#define FLASH_PRIORITY 51
#define ORDINARY_PRIORITY 50

struct command {
	const struct lights *lights;
	const struct bridged_light *light;
	bool is_on;
	double brightness; /* in percent; 0 if it is not given */
	char color[16];	   /* as ledd reads it, or empty */
	const struct bridged_scene *scene;
	char fade[32]; /* a space and the key, or empty */
	long flash_ms;
};

static int read_number(const char *key, const json_t *value, double least, double most,
		       double *number, struct error *error)
{
	*number = json_number_value(value);
	if (!json_is_number(value) || *number < least || *number > most)
		return refuse(error, "%s is not a number from %.0f to %.0f", key, least, most);
	return 0;
}

static int read_state(struct command *command, const json_t *value, struct error *error)
{
	const char *text = json_string_value(value);

	if (!text || (!same_word(text, "ON") && !same_word(text, "OFF")))
		return refuse(error, "state is not ON or OFF");
	command->is_on = same_word(text, "ON");
	return 0;
}

static int read_brightness(struct command *command, const json_t *value, struct error *error)
{
	double level = 0;

	if (read_number("brightness", value, 0, 255, &level, error) < 0)
		return -EINVAL;
	command->brightness = round(level) * 100 / 255;
	command->is_on &= command->brightness > 0;
	return 0;
}

static int read_color(struct command *command, const json_t *value, struct error *error)
{
	static const char *const parts[] = {"r", "g", "b"};

	if (command->light->mode != MODE_RGB)
		return refuse(error, "the light has no colours");
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		double level = 0;

		if (read_number(parts[i], json_object_get(value, parts[i]), 0, 255, &level, error) <
		    0)
			return refuse(error, "color: %s", error->text);
		text_append(command->color, sizeof(command->color), "%02x",
			    (unsigned)lround(level));
	}
	return 0;
}

static int read_color_temp(struct command *command, const json_t *value, struct error *error)
{
	double number = 0;

	if (command->light->mode == MODE_BRIGHTNESS)
		return refuse(error, "the light has no colour temperature");
	if (command->color[0])
		return refuse(error, "it has both color and color_temp");
	if (read_number("color_temp", value, 1, 100000, &number, error) < 0)
		return -EINVAL;

	const uint32_t kelvin = (uint32_t)lround(number < LOWEST_KELVIN ? 1e6 / number : number);

	snprintf(command->color, sizeof(command->color), "%uK",
		 (unsigned)lights_clamp_kelvin(command->light, kelvin));
	return 0;
}

static int read_effect(struct command *command, const json_t *value, struct error *error)
{
	const char *name = json_string_value(value);

	if (!name)
		return refuse(error, "effect is not a text");
	command->scene = lights_find_scene(command->lights, name);
	return command->scene ? 0 : refuse(error, "there is no scene '%.40s'", name);
}

static int read_transition(struct command *command, const json_t *value, struct error *error)
{
	double seconds = 0;

	if (read_number("transition", value, 0, MAX_SECONDS, &seconds, error) < 0)
		return -EINVAL;
	snprintf(command->fade, sizeof(command->fade), " fade=%ldms", lround(seconds * 1000));
	return 0;
}

static int read_flash(struct command *command, const json_t *value, struct error *error)
{
	double seconds = 0;

	if (read_number("flash", value, 0, MAX_SECONDS, &seconds, error) < 0)
		return -EINVAL;
	command->flash_ms = lround(seconds * 1000);
	return 0;
}

/* They are read in this order. Other members are passed over, as a later version may add some. */
static const struct member {
	const char *name;
	int (*read)(struct command *command, const json_t *value, struct error *error);
	bool is_required;
} members[] = {
	{"state", read_state, true},	{"brightness", read_brightness, false},
	{"color", read_color, false},	{"color_temp", read_color_temp, false},
	{"effect", read_effect, false}, {"transition", read_transition, false},
	{"flash", read_flash, false},
};

static int read_members(struct command *command, const json_t *object, struct error *error)
{
	if (!json_is_object(object))
		return refuse(error, "it is not a JSON object with each member once");
	for (size_t i = 0; i < ARRAY_SIZE(members); i++) {
		const json_t *value = json_object_get(object, members[i].name);

		if ((value || members[i].is_required) && members[i].read(command, value, error) < 0)
			return -EINVAL;
	}
	return 0;
}

#define add_request(requests, ...)                                                                 \
	text_append((requests)->lines[(requests)->count++], COMMAND_REQUEST_SIZE, __VA_ARGS__)

/* Gives a command that names no colour the one that the light has. */
static void keep_color(struct command *command)
{
	const struct light_state *state = &command->light->state;

	if (command->color[0])
		return;
	if (command->light->mode == MODE_COLOR_TEMP)
		snprintf(command->color, sizeof(command->color), "%uK", (unsigned)state->kelvin);
	else
		snprintf(command->color, sizeof(command->color), "%06x", (unsigned)state->rgb);
}

/* Each light's flashes share a layer, so that many of them cannot use up ledd's layers. */
static void request_flash(struct command *command, struct command_requests *requests)
{
	const char *name = command->light->name;

	keep_color(command);
	add_request(requests,
		    "blink %s %s period=500ms duration=%ldms brightness=%.2f%% priority=%d "
		    "layer=flash-%08x",
		    name, command->color, command->flash_ms,
		    command->brightness > 0 ? command->brightness : 100, FLASH_PRIORITY,
		    (unsigned)word_hash(name));
}

static void request_scene(struct command *command, struct command_requests *requests)
{
	if (command->scene->is_effect && command->light->state.rgb != WHITE_RGB)
		keep_color(command);
	add_request(requests, "next %s target=%s priority=%d%s%s%s", command->scene->name,
		    command->light->name, ORDINARY_PRIORITY, command->color[0] ? " color=" : "",
		    command->color, command->fade);
}

static void request_on(struct command *command, struct command_requests *requests)
{
	const struct light_state *state = &command->light->state;
	const char *name = command->light->name;

	/* A light that was dimmed to nothing would stay dark. */
	if (command->brightness <= 0 && state->brightness <= 0)
		command->brightness = 100;
	/* A light that is off fades in once, to the new level, and not by way of the old one. */
	if (command->brightness > 0)
		add_request(requests, "brightness %s %.2f%%%s", name, command->brightness,
			    state->is_on ? command->fade : "");
	if (command->scene)
		request_scene(command, requests);
	else if (command->color[0])
		add_request(requests, "set %s %s%s", name, command->color, command->fade);
	else
		add_request(requests, "on %s%s", name, command->fade);
}

int command_translate(const struct lights *lights, const struct bridged_light *light,
		      const char *payload, size_t length, struct command_requests *requests,
		      struct error *error)
{
	struct command command = {.lights = lights, .light = light};

	*requests = (struct command_requests){0};
	if (length > MAX_COMMAND_BYTES)
		return refuse(error, "it has %zu bytes, and the limit is %d", length,
			      MAX_COMMAND_BYTES);

	json_t *object = json_loadb(payload, length, JSON_REJECT_DUPLICATES, NULL);
	const int result = read_members(&command, object, error);

	json_decref(object);
	if (result < 0)
		return result;
	if (command.flash_ms)
		request_flash(&command, requests);
	if (!command.is_on)
		add_request(requests, "off %s%s", light->name, command.fade);
	else if (!command.flash_ms)
		request_on(&command, requests);
	return 0;
}
