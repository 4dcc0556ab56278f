#include "layers/saving/version1.h"

#include <stdlib.h>
#include <string.h>

#include "layers/content.h"
#include "request/stored.h"
#include "util/key_value.h"
#include "util/text.h"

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

char *version1_update(struct play *play)
{
	if (!same_word(play->verb, "off"))
		return stored_words_update(play->words);

	char *set = words_of_off(play->words);
	char *words = set ? stored_words_update(set) : NULL;

	free(set);
	play->verb = "set";
	return words;
}

/* Lost channels are numbered four to a pixel, so they count only for as many pixels. */
static void cut_gaps(struct layer *layer, const json_t *entry)
{
	const json_int_t pixels = (json_int_t)layer->target.count;

	if (json_integer_value(json_object_get(entry, "pixels")) != pixels)
		return;
	for_each_at (number, entry, "gaps") {
		const json_int_t gap = json_integer_value(number);

		if (gap >= 0 && gap / 4 < pixels) {
			layer->target.pixels[gap / 4].channel[gap % 4] = NO_CHANNEL;
			layer->trimmed = true;
		}
	}
}

void version1_insert(struct stack *stack, struct layer *layer, const json_t *entry, uint64_t now)
{
	const bool is_off = same_word(text_at(entry, "verb"), "off");

	layer->request = layer->serial;
	/* The lights' colours can only be told from the layers. */
	content_remember_colors(stack, layer, now);
	cut_gaps(layer, entry);
	if (!is_off || layer->priority != DEFAULT_PRIORITY) {
		stack_insert(stack, layer);
		return;
	}

	const bool is_all = same_word(layer->params.target, "all");

	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		struct control *control = &stack->controls.channels[at.channel];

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
	struct mask done = {0};

	for (size_t i = 0; i < stack->config->light_count; i++) {
		const struct light *light = &stack->config->lights[i];
		const uint16_t level = level_of(light, lights);

		for (size_t wire = 0; wire < light_width(light); wire++) {
			const uint16_t channel = light->channels[wire];

			if (!mask_has(&done, channel) ||
			    level < stack->controls.channels[channel].dimmer)
				controls_dim(&stack->controls, channel, level, 0, 0);
			mask_add(&done, channel);
		}
	}
}
