#include "layers/direct.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/key_value.h"
#include "util/number.h"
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
			      palette->count, count, plural(count));

	struct color *colors = reallocarray(all->colors, layer->target.count, sizeof(*colors));

	if (!colors)
		return out_of_memory(request->error);
	for (size_t i = 0; i < count; i++)
		colors[first + i] = palette->colors[i % palette->count];
	*all = (struct palette){.colors = colors, .count = layer->target.count};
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

size_t direct_find_loose_color(char *const *words, size_t count, struct error *hint)
{
	uint32_t unused = 0;

	for (size_t first = 1; first + 3 <= count; first += 2) {
		size_t end = first;

		while (end < count && strlen(words[end]) <= 3 &&
		       parse_decimal(words[end], 255, &unused))
			end++;
		if (is_digit(words[first - 1][0]) || end - first < 3 || end - first > 4)
			continue;
		error_set(hint, "'%s", words[first]);
		for (size_t i = first + 1; i < end; i++)
			error_append(hint, " %s", words[i]);
		error_append(
			hint,
			"' is a level, and then a channel with its own; did you mean the colour ");
		for (size_t i = first; i < end; i++)
			error_append(hint, "%s%s", words[i], i + 1 < end ? "," : "?");
		return first;
	}
	return 0;
}

static bool is_value(const char *word)
{
	struct palette palette = {0};
	struct error unused;
	const bool good = palette_parse(&palette, word, &unused) == 0;

	palette_free(&palette);
	return good;
}

static bool is_target(const struct wording *request, const struct layer *layer, const char *word)
{
	struct target target = {0};
	struct error unused;
	const bool good =
		target_parse(request->config, layer->source.selected, word, &target, &unused) == 0;

	target_free(&target);
	return good;
}

static void explain_missing_value(const struct wording *request, const struct layer *layer,
				  size_t at)
{
	const char *target = request->words[at];

	/* A shell would have dropped the keys along with the colour. */
	if (at + 1 == request->count)
		error_set(request->error,
			  "'%.40s' has no value after it; a shell drops an unquoted #, so use "
			  "quoting or leave the # out",
			  target);
	else if (layer->params.given[KEY_BRIGHTNESS])
		error_set(request->error,
			  "'%.40s' needs a level or colour before the keys; to dim what it shows, "
			  "use 'brightness %.40s %g%%'",
			  target, target, percent_of(layer->params.brightness));
	else
		error_set(request->error, "'%.40s' needs a level or colour before the keys",
			  target);
}

/* Whether a percentage beside a colour is meant to dim it. */
static bool dims(const char *share, const char *color)
{
	return strchr(share, '%') && scene_key_takes(KEY_BRIGHTNESS, share) &&
	       !scene_key_takes(KEY_BRIGHTNESS, color);
}

/* Replaces the message about the pair of words at `at`, if their order is the real fault. */
static void explain_pair(const struct wording *request, const struct layer *layer, size_t at,
			 const char *value)
{
	char *const *words = request->words;
	struct error *error = request->error;
	const char *before = at >= 2 && !is_key_value(words[at - 1]) ? words[at - 1] : "";
	struct error hint;
	const size_t loose = direct_find_loose_color(words, request->count, &hint);
	const bool has_target = is_target(request, layer, words[at]);
	const bool is_misplaced =
		!has_target && words[at][strspn(words[at], "0123456789")] && is_value(words[at]);

	if (loose && at > loose && at <= loose + 3)
		*error = hint;
	else if (is_misplaced && !*value && is_digit(*before) &&
		 !before[strspn(before, "0123456789")])
		error_set(error,
			  "'%.40s' is a value and not a target; did you mean %.40s:%.20s %.40s?",
			  words[at], words[at - 2], before, words[at]);
	else if (is_misplaced && *before && (dims(words[at], before) || dims(before, words[at])))
		error_set(error,
			  "'%.40s' is a value and not a target; did you mean '%.40s "
			  "brightness=%.20s'?",
			  words[at], dims(words[at], before) ? before : words[at],
			  dims(words[at], before) ? words[at] : before);
	else if (is_misplaced && *before)
		error_set(error,
			  "'%.40s' is a value and not a target; join several with +, as in "
			  "%.40s+%.40s",
			  words[at], before, words[at]);
	else if (is_misplaced && !is_value(value))
		error_set(error,
			  "'%.40s' is a value, and its target comes first, as in 'all %.40s'",
			  words[at], words[at]);
	else if (has_target && !*value)
		explain_missing_value(request, layer, at);
	else if (has_target && strchr("+-", *value) && is_digit(value[1]))
		error_set(
			error,
			"'%.20s' is a step and not a value; did you mean 'brightness %.40s %.20s'?",
			value, words[at], value);
	else if (has_target && !is_value(value) && is_digit(*value) && at + 2 < request->count &&
		 !value[strspn(value, "0123456789-,.")] && is_value(words[at + 2]))
		error_set(error, "'%.20s' is a list and not a value; did you mean %.40s:%.20s?",
			  value, words[at], value);
}

static int read_words(const struct wording *request, struct layer *layer)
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
		const size_t at = i;
		char *target = request->words[i];
		const bool has_value =
			i + 1 < request->count && !is_key_value(request->words[i + 1]);

		if (is_key_value(target))
			continue;

		const char *own = has_value ? request->words[++i] : "";

		if (request->skips_missing)
			target_drop_missing(request->config, layer->source.selected, target);
		if (request->skips_missing && !*target)
			continue;
		result = add_pair(request, layer, target, own);
		if (result == -EINVAL)
			explain_pair(request, layer, at, own);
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

	int result =
		copy && layer->source.words ? read_words(&wording, layer) : out_of_memory(error);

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
