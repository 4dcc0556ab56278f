/* The TARGET VALUE pairs of set, breathe and blink. */
#include <stdlib.h>
#include <string.h>

#include "request/reading.h"
#include "util/text.h"

/* One pair, and the words that are left after its target. */
struct pair {
	char *target;
	const char *before; /* the last word of the pair before, or "" */
	const struct token *rest;
	size_t left;
};

static bool is_made_of(const char *word, const char *characters)
{
	return is_digit(*word) && !word[strspn(word, characters)];
}

/* Returns how many values the text is on pixels of this width, or 0 if it is refused. */
static size_t count_values(const char *text, unsigned width)
{
	CLEANUP(palette_free) struct palette palette = {0};

	if (palette_parse(&palette, text, NO_MESSAGE) < 0)
		return 0;
	palette_settle(&palette, width, false);
	return palette.count;
}

static bool is_value(const char *word)
{
	return count_values(word, 1) > 0;
}

/*
 * Returns how many words make the value, or 0 if they make none. Several words are only ever one
 * colour, and they leave alone what may be the next pair.
 */
static size_t measure_value(const struct reading *reading, const struct token *words, size_t count,
			    unsigned width)
{
	size_t length = count > 0 && is_value(words[0].text);

	for (size_t i = 1; i < count && i < MAX_PHRASE_WORDS; i++) {
		const bool is_last = i + 1 == count;

		if (words[0].is_quoted || words[i].is_quoted ||
		    (length == i && !is_last && reading_names_target(reading, words[i].text)))
			break;
		/* A colour cannot end amid numbers, which are rather channels and levels. */
		if (!is_last && is_made_of(words[i].text, DIGITS) &&
		    is_made_of(words[i + 1].text, DIGITS))
			continue;
		if (count_values(reading_phrase(reading, words, i + 1), width) == 1)
			length = i + 1;
	}
	return length;
}

/* Whether the target's list stands apart from its name, as in "ring 1-3 red". */
static bool has_list(const struct reading *reading, const struct token *words, size_t count)
{
	if (count < 3 || words[0].is_quoted || words[1].is_quoted || is_digit(*words[0].text) ||
	    same_word(words[0].text, "all") || !is_made_of(words[1].text, DIGITS ",-.") ||
	    measure_value(reading, words + 2, count - 2, 3) == 0)
		return false;
	return !is_value(words[1].text) || (!reading_names_target(reading, words[2].text) &&
					    !is_made_of(words[2].text, DIGITS ",-.+"));
}

/* Whether a percentage beside a colour is meant to dim it. */
static bool dims(const char *share, const char *color)
{
	return strchr(share, '%') && scene_key_takes(KEY_BRIGHTNESS, share) &&
	       !scene_key_takes(KEY_BRIGHTNESS, color);
}

/* Replaces the message about a target that is none, if it is a value in the wrong place. */
static void explain_target(const struct pair *pair, struct error *error)
{
	const char *word = pair->target;
	const char *before = pair->before;

	if (is_made_of(word, DIGITS) || !is_value(word))
		return;
	if (!*before)
		error_set(error,
			  "'%.40s' is a value, and its target comes first, as in 'all %.40s'", word,
			  word);
	else if (dims(word, before) || dims(before, word))
		error_set(error,
			  "'%.40s' is a value and not a target; did you mean '%.40s "
			  "brightness=%.20s'?",
			  word, dims(word, before) ? before : word,
			  dims(word, before) ? word : before);
	else
		error_set(error,
			  "'%.40s' is a value and not a target; join several with +, as in "
			  "%.40s+%.40s",
			  word, before, word);
}

static int refuse_missing_value(const struct reading *reading, const struct pair *pair)
{
	const struct arguments *arguments = reading->arguments;
	const char *target = pair->target;

	/* A shell drops all that follows an unquoted #, so with keys that is not the cause. */
	if (!arguments->given)
		return refuse(reading->error,
			      "'%.40s' has no value after it; a shell drops an unquoted #, so use "
			      "quoting or leave the # out",
			      target);
	error_set(reading->error, "'%.40s' needs a level or colour before the keys", target);
	if (arguments_have(arguments, KEY_BRIGHTNESS))
		error_append(reading->error, "; to dim what it shows, use 'brightness %.40s %g%%'",
			     target, percent_of(arguments->params.brightness));
	return -EINVAL;
}

static int refuse_step(const struct reading *reading, const char *target, const char *step)
{
	const bool is_light = devices_find_light(reading->reader->config, target) >= 0;
	const bool is_temperature = strpbrk(step, "kK");

	if (is_light && !is_temperature)
		return refuse(reading->error,
			      "'%.20s' is a step and not a value; did you mean 'brightness %.40s "
			      "%.20s'?",
			      step, target, step);
	return refuse(reading->error,
		      "'%.20s' is a step and not a value; did you mean 'on %.40s %s=%.20s'?", step,
		      target, is_temperature ? "color" : "brightness", step);
}

/* Gives each pixel from `first` on a colour of its own in the arguments' palette. */
static int lay_colors(const struct reading *reading, size_t first, const char *text, unsigned width)
{
	const struct target *target = &reading->arguments->target;
	struct palette *all = &reading->arguments->params.palette;
	const size_t count = target->count - first;
	CLEANUP(palette_free) struct palette palette = {0};
	const int result = palette_parse(&palette, text, reading->error);

	if (result < 0)
		return result;
	palette_settle(&palette, width, false);
	if (target_check_palette(reading->reader->config, target->pixels + first, count, &palette,
				 reading->error) < 0)
		return -EINVAL;
	if (palette.count > count)
		return refuse(reading->error, "there are %zu values for %zu pixel%s", palette.count,
			      count, plural(count));

	struct color *colors = reallocarray(all->colors, target->count, sizeof(*colors));

	if (!colors)
		return out_of_memory(reading->error);
	for (size_t i = 0; i < count; i++)
		colors[first + i] = palette.colors[i % palette.count];
	*all = (struct palette){.colors = colors, .count = target->count};
	return 0;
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

/* Reads the value for the pixels from `first` on. Returns how many words it takes. */
static int read_value(const struct reading *reading, const struct pair *pair, size_t first)
{
	const struct target *target = &reading->arguments->target;
	const unsigned width = target_color_width(target->pixels + first, target->count - first);
	const size_t length = measure_value(reading, pair->rest, pair->left, width);
	const char *text =
		reading_phrase(reading, pair->rest,
			       length ? length : reading_least_length(pair->rest, pair->left));

	if ((*text == '+' || *text == '-') && is_digit(text[1]))
		return refuse_step(reading, pair->target, text);
	fprintf(reading->words, " \"%s\"", text);

	const int result = lay_colors(reading, first, text, width);

	return result < 0 ? result : (int)length;
}

/* Returns how many words the pair's value takes. */
static int read_pair(const struct reading *reading, const struct pair *pair)
{
	const struct reader *reader = reading->reader;
	struct arguments *arguments = reading->arguments;
	const size_t first = arguments->target.count;

	words_join_targets(pair->target);
	fprintf(reading->words, " \"%s\"", pair->target);
	if (reader->skips_missing && pair->left > 0) {
		target_drop_missing(reader->config, reader->selected, pair->target);
		if (!*pair->target) {
			fprintf(reading->words, " \"%s\"", pair->rest[0].text);
			return 1;
		}
	}

	const int result = target_parse(reader->config, reader->selected, pair->target,
					&arguments->target, reading->error);

	if ((result == -EINVAL || pair->left == 0) && is_made_of(pair->target, DIGITS) &&
	    is_made_of(pair->before, DIGITS))
		return refuse(
			reading->error,
			"'%.20s %.20s' is read as a level and the next channel, and %s; a "
			"colour's numbers may be joined with commas, and several levels with +",
			pair->before, pair->target,
			result < 0 ? reading->error->text : "that has no value");
	if (result == -EINVAL)
		explain_target(pair, reading->error);
	if (result < 0)
		return result;
	if (arguments->target.count == first)
		return refuse(reading->error, "there is nothing to light: no device is configured");
	if (pair->left == 0)
		return refuse_missing_value(reading, pair);
	if (note_target(&arguments->params, pair->target, reading->error) < 0)
		return -ENOMEM;
	return read_value(reading, pair, first);
}

int reading_pairs(const struct reading *reading, const struct token *tokens, size_t count)
{
	for (size_t at = 0; at < count;) {
		const size_t length = has_list(reading, tokens + at, count - at) ? 2 : 1;
		const struct pair pair = {strdup(reading_phrase(reading, tokens + at, length)),
					  at ? tokens[at - 1].text : "", tokens + at + length,
					  count - at - length};
		const int taken =
			pair.target ? read_pair(reading, &pair) : out_of_memory(reading->error);

		free(pair.target);
		if (taken < 0)
			return taken;
		at += length + (size_t)taken;
	}
	if (reading->arguments->target.count == 0)
		return refuse(reading->error, "the target is missing; 'all' is every pixel");
	return 0;
}
