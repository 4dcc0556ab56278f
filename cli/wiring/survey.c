#include "cli/wiring/survey.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "util/channels.h"
#include "util/order.h"
#include "util/text.h"

static const char *const color_words[] = {"red", "green", "blue", "white", "warm", "cool"};

static bool names_a_device(const struct survey *survey, const char *name)
{
	return document_find_named(json_object_get(survey->list, "devices"), name) != NULL;
}

void survey_init(struct survey *survey, unsigned count, const char *device, const json_t *list)
{
	*survey = (struct survey){.count = count, .ring = "ring", .device = device, .list = list};
	survey->open = all_channels(count);
	for (unsigned number = 2; names_a_device(survey, survey->ring); number++)
		snprintf(survey->ring, sizeof(survey->ring), "ring%u", number);
}

unsigned survey_next(const struct survey *survey)
{
	assert(survey->open);
	return (unsigned)__builtin_ctzll(survey->open);
}

/* Returns the letter of a colour that is given as a letter or in full, or 0. */
static char read_color(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(color_words); i++)
		if (same_word(text, color_words[i]) ||
		    same_word(text, (const char[]){color_words[i][0], '\0'}))
			return color_words[i][0];
	return '\0';
}

static int read_pixel(const char *line, struct sighting *sighting, struct error *error)
{
	char *rest = NULL;
	const unsigned long pixel = strtoul(line, &rest, 10);

	if (pixel == 0 || pixel > SURVEY_LAST_PIXEL)
		return refuse(error, "pixels are numbered from 1 to %d", SURVEY_LAST_PIXEL);
	sighting->pixel = (unsigned)pixel;
	sighting->letter = read_color(rest + strspn(rest, " \t"));
	if (!sighting->letter)
		return refuse(error,
			      "the number needs one colour after it, as in '%u g': r, g, b, w for "
			      "white or warm, or c for cool",
			      sighting->pixel);
	return 0;
}

/* The pixels that do not fit into the ring get names such as "ring-3". */
static bool is_kept_for_pixels(const struct survey *survey, const char *name)
{
	const char *rest = text_after(name, survey->ring);

	return rest && (!*rest || ((*rest == '-' || *rest == '_') && is_digit(rest[1])));
}

static int read_name(const struct survey *survey, const char *line, struct sighting *sighting,
		     struct error *error)
{
	uint64_t channels = 0;

	if (!line[1] && read_color(line))
		return refuse(error, "a colour needs its pixel's number first, as in '3 %s'", line);
	if (strpbrk(line, " \t"))
		return refuse(error, "give a pixel's number first, as in '3 g', or a name of one "
				     "word");
	if (parse_name("single LED", line, sighting->name, error) < 0)
		return -EINVAL;
	/* identify reads all, on, none and off as lists of channels. */
	const bool is_list = channels_parse(line, survey->count, &channels);

	if (is_list && !channels)
		return refuse(error, "'%s' cannot be a name; if nothing lit, press Enter alone",
			      line);
	if (is_list || same_word(line, "rgb") || names_a_device(survey, line) ||
	    is_kept_for_pixels(survey, line))
		return refuse(error, "'%s' means something else already; choose another name",
			      line);
	return 0;
}

static bool is_dark(const struct sighting *sighting)
{
	return !sighting->pixel && !sighting->name[0];
}

static bool is_same_led(const struct sighting *a, const struct sighting *b)
{
	return !is_dark(a) && a->pixel == b->pixel && a->letter == b->letter &&
	       same_word(a->name, b->name);
}

static void forget(struct survey *survey, unsigned index)
{
	survey->sightings[index] = (struct sighting){0};
	survey->open |= channel_bit(index);
}

static int take_back(struct survey *survey, struct error *error)
{
	unsigned newest = 0;

	for (unsigned i = 1; i < survey->count; i++)
		if (survey->sightings[i].serial > survey->sightings[newest].serial)
			newest = i;
	if (!survey->sightings[newest].serial)
		return refuse(error, "there is no answer to take back");
	forget(survey, newest);
	return 0;
}

int survey_answer(struct survey *survey, const char *line, struct error *error)
{
	const unsigned index = survey_next(survey);
	const struct sighting doubled = survey->doubled;
	struct sighting sighting = {0};

	survey->doubled = sighting;
	if (strcmp(line, "-") == 0)
		return take_back(survey, error);
	if (*line && (is_digit(*line) ? read_pixel(line, &sighting, error)
				      : read_name(survey, line, &sighting, error)) < 0)
		return -EINVAL;
	for (unsigned i = 0; i < survey->count; i++) {
		if (!is_same_led(&sighting, &survey->sightings[i]))
			continue;
		if (!(survey->open & channel_bit(i)) && !is_same_led(&sighting, &doubled)) {
			survey->doubled = sighting;
			return refuse(error,
				      "that was the answer for channel %u; if it was wrong there, "
				      "give it again",
				      i + 1);
		}
		forget(survey, i);
	}
	sighting.serial = ++survey->last_serial;
	survey->sightings[index] = sighting;
	survey->open &= ~channel_bit(index);
	return 0;
}

static struct seen_pixel gather_pixel(const struct survey *survey, unsigned number)
{
	struct seen_pixel pixel = {.number = number};
	size_t width = 0;
	struct order order;

	for (const char *letter = "rgbwc"; *letter; letter++) {
		for (unsigned i = 0; i < survey->count; i++) {
			if (survey->sightings[i].pixel != number ||
			    survey->sightings[i].letter != *letter)
				continue;
			pixel.colors[width] = *letter;
			pixel.channels[width++] = (int)i;
		}
	}
	pixel.has_order =
		width == 1 || (width && order_parse(pixel.colors, &order, NO_MESSAGE) == 0);
	return pixel;
}

/* Pixels of one LED have the order "mono", whatever their colours. */
static bool share_order(const struct seen_pixel *a, const struct seen_pixel *b)
{
	return a->has_order &&
	       (strcmp(a->colors, b->colors) == 0 || (!a->colors[1] && !b->colors[1]));
}

struct seen_pixels survey_pixels(const struct survey *survey)
{
	struct seen_pixel all[CHIPCTL_MAX_CHANNELS + 1];
	struct seen_pixels pixels = {0};
	size_t count = 0;
	size_t usual = 0;
	size_t most = 0;

	for (unsigned number = 1; number <= SURVEY_LAST_PIXEL; number++) {
		all[count] = gather_pixel(survey, number);
		if (all[count].colors[0])
			count++;
	}
	/* LEDs count and not pixels, so that a few wrong answers do not outvote whole pixels. */
	for (size_t i = 0; i < count; i++) {
		size_t leds = 0;

		for (size_t j = 0; j < count; j++)
			leds += share_order(&all[i], &all[j]) ? strlen(all[j].colors) : 0;
		if (leds > most) {
			most = leds;
			usual = i;
		}
	}
	for (size_t i = 0; i < count; i++)
		if (share_order(&all[usual], &all[i]))
			pixels.usual[pixels.usual_count++] = all[i];
		else
			pixels.odd[pixels.odd_count++] = all[i];
	return pixels;
}

bool survey_reopen_doubtful(struct survey *survey)
{
	const struct seen_pixels pixels = survey_pixels(survey);

	for (size_t odd = 0; odd < pixels.odd_count; odd++)
		for (unsigned i = 0; i < survey->count; i++)
			if (survey->sightings[i].pixel == pixels.odd[odd].number ||
			    is_dark(&survey->sightings[i]))
				survey->open |= channel_bit(i);
	return pixels.odd_count > 0;
}
