#include "layers/saving/version1.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/content.h"
#include "util/fractions.h"
#include "util/text.h"

/* A comma after a percentage parted two levels, except within brackets. */
static void part_percentages(char *word)
{
	bool in_brackets = false;

	for (char *c = word; *c; c++) {
		if (strchr("()[]", *c))
			in_brackets = *c == '(' || *c == '[';
		if (c[0] == '%' && c[1] == ',' && !in_brackets)
			c[1] = '+';
	}
}

/* The quotes keep the word from joining its neighbours, as the numbers of "ring 10 20 30" would. */
static bool write_word(FILE *to, char *word)
{
	part_percentages(word);

	const char *value = key_value_split(word);
	CLEANUP(text_free)
	char *spelt =
		fractions_spell_out(value ? word : "color", value ? value : word, AS_PERCENTAGE);

	if (!spelt)
		return false;
	fprintf(to, " \"%s%s%s\"", value ? word : "", value ? "=" : "", spelt);
	return true;
}

/* Each of the words is one target, value or key, with a '+' for any space. */
char *version1_update(struct play *play)
{
	/* Version 1 has `off TARGET... KEY=VALUE...` as a layer, which is a `set` to off. */
	const bool is_off = same_word(play->verb, "off");
	char *copy = strdup(play->words);
	char *updated = NULL;
	size_t length = 0;
	FILE *stream = copy ? open_memstream(&updated, &length) : NULL;
	bool good = stream != NULL;

	for (char *rest = copy, *word = NULL; good && (word = strsep(&rest, " "));) {
		const bool needs_value = is_off && !is_key_value(word);

		good = !*word || write_word(stream, word);
		if (needs_value)
			fputs(" \"off\"", stream);
	}
	free(copy);
	if (is_off)
		play->verb = "set";
	if (text_close_stream(stream, &updated) && good)
		return updated;
	free(updated);
	return NULL;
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
