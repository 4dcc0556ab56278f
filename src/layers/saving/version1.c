#include "layers/saving/version1.h"

#include <stdlib.h>
#include <string.h>

#include "layers/content.h"
#include "request/stored.h"
#include "util/key_value.h"
#include "util/text.h"

static bool is_off(const struct record *record)
{
	return same_word(record->verb, "off");
}

/* Version 1 has `off TARGET... KEY=VALUE...` as a layer. Returns the words of a like `set`. */
static char *words_of_off(const char *words)
{
	char *copy = strdup(words);
	const size_t size = 5 * strlen(words) + 1;
	char *set = copy ? calloc(size, 1) : NULL;

	for (char *rest = copy, *word = NULL; set && (word = strsep(&rest, " "));)
		text_append(set, size, "%s%s%s", word, is_key_value(word) ? "" : " off",
			    rest ? " " : "");
	free(copy);
	return set;
}

char *version1_words(const struct record *record, const char **verb)
{
	if (!is_off(record))
		return stored_words_update(record->words);

	char *set = words_of_off(record->words);
	char *words = set ? stored_words_update(set) : NULL;

	free(set);
	*verb = "set";
	return words;
}

static void cut_gaps(struct layer *layer, const struct record *record)
{
	for (size_t i = 0;
	     record->pixels == (json_int_t)layer->target.count && i < json_array_size(record->gaps);
	     i++) {
		const json_int_t gap = json_integer_value(json_array_get(record->gaps, i));

		if (gap >= 0 && gap / 4 < (json_int_t)layer->target.count) {
			layer->target.pixels[gap / 4].channel[gap % 4] = NO_CHANNEL;
			layer->trimmed = true;
		}
	}
}

void version1_insert(struct stack *stack, struct layer *layer, const struct record *record,
		     uint64_t now)
{
	size_t at = 0;

	layer->request = layer->serial;
	/* The lights' colours can only be told from the layers. */
	content_remember_colors(stack, layer, now);
	cut_gaps(layer, record);
	if (!is_off(record) || layer->priority != DEFAULT_PRIORITY) {
		stack_insert(stack, layer);
		return;
	}

	const bool is_all = same_word(layer->params.target, "all");

	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));) {
		struct control *control = &stack->controls.channels[*channel];

		*(is_all ? &control->all_off : &control->off) = layer->serial;
	}
	layer_free(layer);
}

/* The saved level counts only while the files give the light the level that they gave it then. */
static uint16_t level_of(const struct light *light, const json_t *lights)
{
	for (size_t i = 0; i < json_array_size(lights); i++) {
		const char *name = NULL;
		int configured = 0;
		int level = 0;

		if (json_unpack(json_array_get(lights, i), "{s:s, s:i, s:i}", "name", &name,
				"configured_brightness", &configured, "brightness", &level) == 0 &&
		    same_word(name, light->name) && configured == light->brightness && level >= 0 &&
		    level <= FULL_LEVEL)
			return (uint16_t)level;
	}
	return light->brightness;
}

void version1_restore_dimmers(struct stack *stack, const json_t *lights)
{
	bool *is_set = canvas_clear_marks(&stack->canvas);

	for (size_t i = 0; i < stack->config->light_count; i++) {
		const struct light *light = &stack->config->lights[i];
		const uint16_t level = level_of(light, lights);

		for (size_t wire = 0; wire < light_width(light); wire++) {
			const uint16_t channel = light->channels[wire];

			if (!is_set[channel] || level < stack->controls.channels[channel].dimmer)
				controls_dim(&stack->controls, channel, level, 0, 0);
			is_set[channel] = true;
		}
	}
}
