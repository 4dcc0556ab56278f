#include "layers/direct.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/key_value.h"
#include "util/text.h"

/* The words of the request. */
struct wording {
	const struct config *config;
	char **words;
	size_t count;
	struct error *error;
	bool skips_missing;
};

/* Gives each new pixel a colour of its own in the layer's palette. */
static int lay_colors(const struct wording *request, struct layer *layer, size_t first,
		      const struct palette *palette)
{
	struct palette *all = &layer->params.palette;
	const size_t count = layer->target.count - first;

	if (count == 0)
		return refuse(request->error, "there is nothing to light: no device is configured");
	if (target_check_palette(request->config, layer->target.pixels + first, count, palette,
				 request->error) < 0)
		return -EINVAL;
	if (palette->count > count)
		return refuse(request->error, "there are %zu values for %zu pixel%s",
			      palette->count, count, count == 1 ? "" : "s");

	struct color *colors = reallocarray(all->colors, layer->target.count, sizeof(*colors));

	if (!colors)
		return out_of_memory(request->error);
	for (size_t i = 0; i < count; i++)
		colors[first + i] = palette->colors[i % palette->count];
	*all = (struct palette){colors, layer->target.count};
	return 0;
}

static int add_pair(const struct wording *request, struct layer *layer, const char *target,
		    const char *value)
{
	const size_t first = layer->target.count;
	struct palette palette = {0};
	int result = target_parse(request->config, layer->source.selected, target, &layer->target,
				  request->error);

	if (result == 0)
		result = palette_parse(&palette, value, request->error);
	if (result == 0)
		result = lay_colors(request, layer, first, &palette);
	palette_free(&palette);
	return result;
}

/* For `then`, `status` and a reload, which need the targets as they were written. */
static int note_target(struct scene_params *params, const char *target, struct error *error)
{
	char *joined = NULL;

	if (asprintf(&joined, "%s%s%s", params->target ? params->target : "",
		     params->target ? "+" : "", target) < 0)
		return out_of_memory(error);
	free(params->target);
	params->target = joined;
	return 0;
}

/* With `value`, the words are targets alone. */
static int read_words(const struct wording *request, struct layer *layer, const char *value)
{
	struct scene_params *params = &layer->params;
	int result = 0;

	for (size_t i = 0; result == 0 && i < request->count; i++)
		if (is_key_value(request->words[i]))
			result = params_set_word(params, request->words[i], request->error);
	if (result == 0 && (params->given[KEY_TARGET] || params->given[KEY_COLOR]))
		return refuse(request->error, "target= and color= are keys of play; here they come "
					      "first, as TARGET VALUE");

	for (size_t i = 0; result == 0 && i < request->count; i++) {
		char *target = request->words[i];
		const bool has_value =
			i + 1 < request->count && !is_key_value(request->words[i + 1]);

		if (is_key_value(target))
			continue;

		const char *own = value ? value : has_value ? request->words[++i] : "";

		if (request->skips_missing)
			target_drop_missing(request->config, layer->source.selected, target);
		if (request->skips_missing && !*target)
			continue;
		result = add_pair(request, layer, target, own);
		if (result == 0)
			result = note_target(params, target, request->error);
	}
	if (result == 0 && layer->target.count == 0)
		return refuse(request->error, "the target is missing; 'all' is every pixel");
	return result;
}

static int fill(const struct config *config, struct layer *layer, const struct play *play,
		struct error *error)
{
	const bool is_off = same_word(play->scene, "off");
	const struct effect *pattern = effect_find(play->scene);
	char *words[MAX_WORDS];
	struct wording wording = {config, words, 0, error, play->skips_missing};
	char *copy = strdup(play->words);
	char *rest = copy;
	enum scene_key culprit = KEY_EFFECT;

	while (rest && wording.count < MAX_WORDS)
		words[wording.count++] = strsep(&rest, " ");
	layer->source.words = strdup(play->words);
	layer->source.selected = play->selected;
	layer->params.effect = pattern ? pattern : effect_find("solid");

	int result = copy && layer->source.words
			     ? read_words(&wording, layer, is_off ? "off" : NULL)
			     : out_of_memory(error);

	free(copy);
	if (result == 0)
		result = params_finish(&layer->params, &culprit, error);
	text_copy(layer->source.verb, sizeof(layer->source.verb), play->scene);
	text_copy(layer->name, sizeof(layer->name),
		  layer->params.layer[0] ? layer->params.layer : "manual");
	layer->unnamed = !layer->params.layer[0];
	layer->priority = (int)layer->params.priority;
	return result;
}

int direct_build(const struct config *config, const struct play *play, struct layer **layer,
		 struct error *error)
{
	struct layer *built = layer_new(LAYER_DIRECT, play->start);
	const int result = built ? fill(config, built, play, error) : out_of_memory(error);

	if (result < 0) {
		layer_free(built);
		return result;
	}
	layer_set_end(built);
	*layer = built;
	return 0;
}
