#include "request/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "request/reading.h"
#include "util/text.h"

static int refuse_count(const struct reader *reader, bool is_short)
{
	return refuse(reader->error, "%s; the form is: %s %s",
		      is_short ? "something is missing" : "there are too many words", reader->verb,
		      reader->usage);
}

int arguments_check_count(const struct reader *reader, const struct syntax *syntax, size_t count)
{
	if (count < syntax->least || count > syntax->most)
		return refuse_count(reader, count < syntax->least);
	return 0;
}

/* Returns the key of `on` that would take this word, or -1. */
static int key_that_takes(const struct config *config, const char *word)
{
	if (scene_key_takes(KEY_FADE, word))
		return KEY_FADE;
	if (scene_key_takes(KEY_BRIGHTNESS, word + strspn(word, "+-")))
		return KEY_LIGHT_BRIGHTNESS;
	if (scene_key_takes(KEY_COLOR, word))
		return KEY_LIGHT_COLOR;
	return scenes_find(config, word) || effect_find(word) ? KEY_LIGHT_SCENE : -1;
}

/* Replaces the message about a target that is a value without its key, as in "on lamp red". */
static void suggest_key(const struct reading *reading, const struct token *tokens, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const char *word = tokens[i].text;

		if (reading_names_target(reading, word) || !word[strspn(word, "0123456789,.+-")])
			continue;

		const int key = key_that_takes(reading->reader->config, word);

		if (key >= 0 && (reading->syntax->keys & KEY_BIT(key)))
			error_set(reading->error, "'%.40s' is not a target; did you mean %s=%.40s?",
				  word, request_key_name(key), word);
		return;
	}
}

static int read_targets(const struct reading *reading, const struct token *tokens, size_t count)
{
	const struct reader *reader = reading->reader;
	struct arguments *arguments = reading->arguments;
	char *end = stpcpy(reading->phrase, count ? tokens[0].text : "all");

	for (size_t i = 1; i < count; i++) {
		*end++ = tokens[i - 1].is_quoted || tokens[i].is_quoted ? '+' : ' ';
		end = stpcpy(end, tokens[i].text);
	}
	words_tidy(reading->phrase);
	words_join_targets(reading->phrase);
	arguments->params.target = strdup(reading->phrase);
	if (!arguments->params.target)
		return out_of_memory(reading->error);

	const int result = target_parse(reader->config, reader->selected, reading->phrase,
					&arguments->target, reading->error);

	if (result == -EINVAL)
		suggest_key(reading, tokens, count);
	return result;
}

/* Returns the key that a bare word after a scene most likely lacks, or KEY_COUNT. */
static enum scene_key guess_key(const struct reader *reader, const char *name, const char *word)
{
	CLEANUP(params_free) struct scene_params scene = params_default();
	CLEANUP(target_free) struct target target = {0};

	scenes_apply(&scene, reader->config, name, NO_MESSAGE);

	const bool shows_value = scene_key_is_used(KEY_VALUE, scene.effect);
	const bool is_target =
		target_parse(reader->config, reader->selected, word, &target, NO_MESSAGE) == 0;

	if (scene_key_takes(KEY_VALUE, word) && (shows_value || !is_target))
		return shows_value ? KEY_VALUE : KEY_BRIGHTNESS;
	if (is_target)
		return KEY_TARGET;
	if (scene_key_takes(KEY_COLOR, word))
		return KEY_COLOR;
	return scene_key_takes(KEY_DURATION, word) ? KEY_DURATION : KEY_COUNT;
}

static int read_scene(const struct reading *reading, const struct token *tokens, size_t count)
{
	if (scenes_check_name(reading->reader->config, tokens[0].text, reading->error) < 0)
		return -EINVAL;
	if (count < 2)
		return 0;

	const char *word = tokens[1].text;
	const enum scene_key key = guess_key(reading->reader, tokens[0].text, word);

	error_set(reading->error, "'%.40s' is not KEY=VALUE", word);
	if (key != KEY_COUNT && !arguments_have(reading->arguments, (int)key))
		error_append(reading->error, "; did you mean %s=%.40s?", scene_keys[key].name,
			     word);
	return -EINVAL;
}

static int read_scenes(const struct reading *reading, const struct token *tokens, size_t count)
{
	if (count == 1 && same_word(tokens[0].text, NO_SCENE))
		return refuse_count(reading->reader, true);
	for (size_t i = 0; i < count; i++) {
		const char *scene = tokens[i].text;

		if (!same_word(scene, NO_SCENE) &&
		    scenes_check_name(reading->reader->config, scene, reading->error) < 0)
			return -EINVAL;
		for (size_t j = 0; j < i; j++)
			if (same_word(tokens[j].text, scene))
				return refuse(reading->error,
					      "'%.40s' is listed twice, so no one scene follows it",
					      scene);
	}
	return 0;
}

static int find_light(const struct config *config, const char *name, int *light,
		      struct error *error)
{
	struct nearest nearest = {.word = name};

	*light = same_word(name, "all") ? ALL_LIGHTS : devices_find_light(config, name);
	if (*light == ALL_LIGHTS && config->light_count == 0)
		return refuse(error, "there is no [light]; leave out 'all' for the master level");
	if (*light != NO_LIGHT)
		return 0;
	error_set(error,
		  "brightness: '%.40s' is not a percentage from 0 to 100%%, nor a whole light",
		  name);
	for (size_t i = 0; i < config->light_count; i++)
		nearest_consider(&nearest, config->lights[i].name);
	return nearest_refuse(&nearest, "", error);
}

static int add_lights(const struct config *config, int light, struct target *target,
		      struct error *error)
{
	if (light != ALL_LIGHTS)
		return target_add(config, PIXEL_OF_LIGHT, (size_t)light, target, error);

	const int result = target_parse(config, NO_DEVICE, "all", target, error);

	/* The devices that are in no light come last. */
	while (target->count > 0 && target->pixels[target->count - 1].source != PIXEL_OF_LIGHT)
		target->count--;
	return result;
}

static int read_level(const struct reading *reading, const struct token *tokens, size_t count)
{
	struct arguments *arguments = reading->arguments;
	struct error *error = reading->error;
	const struct config *config = reading->reader->config;
	const size_t named = count > 0 && !strchr("0123456789+-.,", tokens[0].text[0]);

	if (named && find_light(config, tokens[0].text, &arguments->light, error) < 0)
		return -EINVAL;
	if (!named && count == 2 && reading_names_target(reading, tokens[1].text))
		return refuse(error, "the light comes first, as in 'brightness %.40s %.20s'",
			      tokens[1].text, tokens[0].text);
	if (count > named + 1)
		return refuse_count(reading->reader, false);
	if (count == named)
		return arguments->given ? refuse(error, "fade needs a level to fade to") : 0;
	if (named && add_lights(config, arguments->light, &arguments->target, error) < 0)
		return -ENOMEM;
	arguments->given |= KEY_BIT(KEY_LIGHT_BRIGHTNESS);
	return reading_level_change(tokens[named].text, &arguments->brightness, error);
}

static int read_operands(const struct reading *reading, const struct token *tokens, size_t count)
{
	switch (reading->syntax->operands) {
	case OPERANDS_TARGETS:
		return read_targets(reading, tokens, count);
	case OPERANDS_PAIRS:
		return reading_pairs(reading, tokens, count);
	case OPERANDS_SCENE:
		return read_scene(reading, tokens, count);
	case OPERANDS_SCENES:
		return read_scenes(reading, tokens, count);
	case OPERANDS_LEVEL:
		return read_level(reading, tokens, count);
	default:
		return 0;
	}
}

/* Reads the keys, and moves the operands to the front. Returns how many there are. */
static int read_keys(const struct reading *reading, struct token *tokens, size_t count)
{
	size_t operands = 0;

	for (size_t i = 0; i < count;) {
		if (!is_key_value(tokens[i].text)) {
			tokens[operands++] = tokens[i++];
			continue;
		}

		const int length = reading_key(reading, tokens + i, count - i);

		if (length < 0)
			return length;
		i += (size_t)length;
	}
	return (int)operands;
}

static int read_words(const struct reading *reading, struct token *tokens, size_t count)
{
	struct arguments *arguments = reading->arguments;
	const int operands = read_keys(reading, tokens, count);

	if (operands < 0)
		return operands;
	if (arguments_check_count(reading->reader, reading->syntax, (size_t)operands) < 0)
		return -EINVAL;
	if (arguments->scene[0] &&
	    scenes_check_playable(reading->reader->config, arguments->scene, reading->error) < 0)
		return -EINVAL;
	arguments->name_count = (size_t)operands;
	return read_operands(reading, tokens, (size_t)operands);
}

int arguments_read(const struct reader *reader, const struct syntax *syntax, char *line,
		   struct token tokens[MAX_WORDS], struct arguments *arguments)
{
	const size_t size = strlen(line) + sizeof("all");
	const int count = tokens_split(line, tokens, reader->error);
	size_t unused = 0;

	*arguments = (struct arguments){.params = params_default(), .light = NO_LIGHT};
	if (count < 0)
		return count;
	arguments->names = tokens;
	arguments->name_count = (size_t)count;
	if (syntax->operands == OPERANDS_NAMES)
		return arguments_check_count(reader, syntax, (size_t)count);

	const struct reading reading = {reader,	      syntax,
					arguments,    reader->error,
					malloc(size), open_memstream(&arguments->words, &unused)};
	int result = reading.phrase && reading.words ? read_words(&reading, tokens, (size_t)count)
						     : out_of_memory(reader->error);

	free(reading.phrase);
	if (!text_close_stream(reading.words, &arguments->words) && result == 0)
		return out_of_memory(reader->error);
	return result;
}

void arguments_free(struct arguments *arguments)
{
	params_free(&arguments->params);
	target_free(&arguments->target);
	free(arguments->words);
	arguments->words = NULL;
}
