/* The KEY=VALUE words of a request. */
#include <stdlib.h>
#include <string.h>

#include "request/reading.h"
#include "util/fractions.h"
#include "util/text.h"
#include "util/units.h"

static int sign_of(const char *text)
{
	return *text == '+' ? 1 : *text == '-' ? -1 : 0;
}

int reading_level_change(const char *text, struct level_change *change, struct error *error)
{
	const char *share = text + abs(sign_of(text));

	change->sign = sign_of(text);
	if (fractions_refuse("brightness", share, error) < 0)
		return -EINVAL;
	return parse_percent("brightness", share, &change->share, error);
}

static int read_color(const char *text, struct arguments *arguments, struct error *error)
{
	uint64_t step = 0;

	arguments->raises_color = same_word(text, "full");
	if (arguments->raises_color)
		return 0;
	if (!sign_of(text))
		return palette_parse_one("color", text, &arguments->color, error);
	if (!units_parse(text + 1, MEASURE_KELVIN, &step) || step == 0 || step > COLDEST_KELVIN)
		return refuse(error, "color: '%.40s' is not a step of temperature, such as +300K",
			      text);
	arguments->kelvin_step = sign_of(text) * (int)step;
	return 0;
}

static const char *const own_keys[REQUEST_KEY_END] = {
	[KEY_UNTIL] = "until",	     [KEY_ELAPSED] = "elapsed",
	[KEY_AGE] = "age",	     [KEY_LIGHT_COLOR] = "color",
	[KEY_LIGHT_SCENE] = "scene", [KEY_LIGHT_BRIGHTNESS] = "brightness",
	[KEY_DEPTH] = "depth",	     [KEY_TIMEOUT] = "timeout",
	[KEY_PACE] = "pace",
};

const char *request_key_name(int key)
{
	return key < KEY_COUNT ? scene_keys[key].name : own_keys[key];
}

static void consider(struct nearest *nearest, const char *key, char *list, size_t size)
{
	nearest_consider(nearest, key);
	text_append(list, size, "%s %s", *list ? "," : ", only", key);
}

int request_key_find(const char *verb, uint64_t keys, const char *const *others, const char *name,
		     struct error *error)
{
	const bool has_scene = keys & KEY_BIT(KEY_EFFECT);
	struct nearest nearest = {.word = name};
	char only[128] = "";

	name = same_word(name, "colour") ? "color" : name;
	for (int key = 0; key < REQUEST_KEY_END; key++)
		if ((keys & KEY_BIT(key)) && same_word(name, request_key_name(key)))
			return key;
	if (has_scene && (same_word(name, "target") || same_word(name, "color")))
		return refuse(error, "target= and color= are keys of play; here they come first, "
				     "as TARGET VALUE");
	if (has_scene && same_word(name, "like"))
		return refuse(error, "like is for files; here, name that scene and add your keys");
	if (has_scene && scene_key_find(name) >= 0)
		return refuse(error, "%s takes no %s: it gives that itself", verb, name);
	for (; others && *others; others++)
		consider(&nearest, *others, only, sizeof(only));
	for (int key = 0; key < REQUEST_KEY_END; key++)
		if (keys & KEY_BIT(key))
			consider(&nearest, request_key_name(key), only, sizeof(only));
	error_set(error, "%s has no key '%.40s'", has_scene ? "a scene" : verb, name);
	return nearest_refuse(
		&nearest,
		has_scene ? "; ledd.ini(5) lists them, and a device's settings go after -d" : only,
		error);
}

static int set_key(int key, const char *text, struct arguments *arguments, struct error *error)
{
	static const char *const depths[] = {"8", "16", NULL};
	static const char *const paces[] = {"live", "queue", NULL};
	const char *name = request_key_name(key);

	if (key >= KEY_COUNT && arguments_have(arguments, key))
		return refuse(error, "%s is given twice", name);
	switch (key) {
	case KEY_UNTIL:
		if (same_word(text, "disconnect"))
			return 0;
		return refuse(
			error,
			"until: '%.40s' is not disconnect; a time goes after duration=", text);
	case KEY_AGE:
		return parse_time(name, text, &arguments->age, error);
	case KEY_ELAPSED:
		return parse_time(name, text, &arguments->elapsed, error);
	case KEY_TIMEOUT:
		return parse_time(name, text, &arguments->timeout, error);
	case KEY_LIGHT_COLOR:
		return read_color(text, arguments, error);
	case KEY_LIGHT_SCENE:
		return same_word(text, NO_SCENE) ? 0
						 : parse_name(name, text, arguments->scene, error);
	case KEY_LIGHT_BRIGHTNESS:
		return reading_level_change(text, &arguments->brightness, error);
	case KEY_DEPTH:
		arguments->depth = same_word(text, "16") ? 16 : 8;
		return parse_choice(name, text, depths, error);
	case KEY_PACE:
		arguments->is_queued = same_word(text, "queue");
		return parse_choice(name, text, paces, error);
	default:
		return scene_key_set((enum scene_key)key, text, &arguments->params, error);
	}
}

static bool is_value(const struct reading *reading, int key, const struct token *tokens,
		     size_t count)
{
	CLEANUP(arguments_free) struct arguments scratch = {.params = params_default()};
	const char *value = strchr(reading_phrase(reading, tokens, count), '=') + 1;

	return set_key(key, value, &scratch, NO_MESSAGE) >= 0;
}

/*
 * Returns how many words make the key's value: the most that are a good one. It stops before the
 * name of a target if the words so far are good, as in "on color=red lamp".
 */
static size_t measure(const struct reading *reading, int key, const struct token *tokens,
		      size_t count)
{
	const size_t least = reading_least_length(tokens, count);
	size_t length = least;

	if (tokens[0].is_quoted)
		return 1;
	for (; length < count && !tokens[length].is_quoted; length++) {
		const char *word = tokens[length].text;

		if (is_key_value(word) ||
		    (key != KEY_TARGET && reading_names_target(reading, word) &&
		     (length > MAX_PHRASE_WORDS || is_value(reading, key, tokens, length))))
			break;
	}
	/* "color=red 50%" stays together, so that the message can suggest brightness=50%. */
	if ((key == KEY_COLOR || key == KEY_STEP) && length > least &&
	    strchr(tokens[least].text, '%'))
		return length;
	while (length > least && !is_value(reading, key, tokens, length))
		length = length > MAX_PHRASE_WORDS ? MAX_PHRASE_WORDS : length - 1;
	return length;
}

int reading_key(const struct reading *reading, const struct token *tokens, size_t count)
{
	char name[48];

	snprintf(name, sizeof(name), "%.*s", (int)strcspn(tokens[0].text, "="), tokens[0].text);

	const int key = request_key_find(reading->reader->verb, reading->syntax->keys, NULL, name,
					 reading->error);

	if (key < 0)
		return key;

	const size_t length = measure(reading, key, tokens, count);
	const char *phrase = reading_phrase(reading, tokens, length);
	const int result =
		set_key(key, strchr(phrase, '=') + 1, reading->arguments, reading->error);

	if (result < 0)
		return result;
	reading->arguments->given |= KEY_BIT(key);
	fprintf(reading->words, " \"%s\"", phrase);
	return (int)length;
}
