#include "cli/wiring/survey.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "cli/common/print.h"
#include "util/channels.h"
#include "util/number.h"
#include "util/order.h"
#include "util/text.h"

static const char letters[] = "rgbwc";
static const char *const color_words[] = {"red", "green", "blue", "white", "warm", "cool"};

static bool names_a_device(const struct survey *survey, const char *name)
{
	for (size_t i = 0; i < json_array_size(survey->devices); i++)
		if (same_word(name, text_at(json_array_get(survey->devices, i), "name")))
			return true;
	return false;
}

void survey_init(struct survey *survey, unsigned count, const json_t *devices)
{
	*survey = (struct survey){
		.count = count, .open = all_channels(count), .ring = "ring", .devices = devices};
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
	const int length = (int)strspn(line, "0123456789");
	char digits[16];
	uint32_t pixel = 0;

	snprintf(digits, sizeof(digits), "%.*s", length, line);
	if (!parse_decimal(digits, SURVEY_LAST_PIXEL, &pixel) || pixel == 0)
		return refuse(error, "pixels are numbered from 1 to %d", SURVEY_LAST_PIXEL);
	sighting->pixel = pixel;
	sighting->letter = read_color(line + length + strspn(line + length, " \t"));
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

int survey_answer(struct survey *survey, const char *line, struct error *error)
{
	const unsigned index = survey_next(survey);
	const struct sighting doubled = survey->doubled;
	struct sighting sighting = {0};

	survey->doubled = sighting;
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

int survey_go_back(struct survey *survey, struct error *error)
{
	unsigned newest = 0;

	survey->doubled = (struct sighting){0};
	for (unsigned i = 1; i < survey->count; i++)
		if (survey->sightings[i].serial > survey->sightings[newest].serial)
			newest = i;
	if (!survey->sightings[newest].serial)
		return refuse(error, "there is no answer to take back");
	forget(survey, newest);
	return 0;
}

unsigned survey_pixel_after(const struct survey *survey, unsigned after)
{
	unsigned lowest = 0;

	for (unsigned i = 0; i < survey->count; i++) {
		const unsigned pixel = survey->sightings[i].pixel;

		if (pixel > after && (!lowest || pixel < lowest))
			lowest = pixel;
	}
	return lowest;
}

int survey_channel(const struct survey *survey, unsigned pixel, char letter)
{
	for (unsigned i = 0; i < survey->count; i++)
		if (survey->sightings[i].pixel == pixel &&
		    (!letter || survey->sightings[i].letter == letter))
			return (int)i;
	return -1;
}

bool survey_shape(const struct survey *survey, unsigned pixel, char shape[SHAPE_SIZE])
{
	struct order order;
	struct error unused;
	size_t length = 0;

	for (const char *letter = letters; *letter; letter++)
		if (survey_channel(survey, pixel, *letter) >= 0)
			shape[length++] = *letter;
	shape[length] = '\0';
	if (length == 1)
		text_copy(shape, SHAPE_SIZE, "mono");
	return order_parse(shape, &order, &unused) == 0;
}

static bool has_shape(const struct survey *survey, unsigned pixel, const char *shape)
{
	char own[SHAPE_SIZE];

	survey_shape(survey, pixel, own);
	return strcmp(own, shape) == 0;
}

/* Counting LEDs rather than pixels keeps a few wrong answers from outvoting whole pixels. */
void survey_usual_shape(const struct survey *survey, char shape[SHAPE_SIZE])
{
	unsigned most = 0;

	*shape = '\0';
	for (unsigned pixel = 0; (pixel = survey_pixel_after(survey, pixel));) {
		char candidate[SHAPE_SIZE];
		unsigned leds = 0;

		if (!survey_shape(survey, pixel, candidate))
			continue;
		for (unsigned i = 0; i < survey->count; i++)
			leds += survey->sightings[i].pixel &&
				has_shape(survey, survey->sightings[i].pixel, candidate);
		if (leds > most) {
			most = leds;
			text_copy(shape, SHAPE_SIZE, candidate);
		}
	}
}

bool survey_is_odd(const struct survey *survey, unsigned pixel)
{
	char usual[SHAPE_SIZE];

	survey_usual_shape(survey, usual);
	return !has_shape(survey, pixel, usual);
}

void survey_reopen_doubtful(struct survey *survey)
{
	uint64_t odd = 0;
	uint64_t dark = 0;

	for (unsigned i = 0; i < survey->count; i++) {
		const struct sighting *sighting = &survey->sightings[i];

		if (is_dark(sighting))
			dark |= channel_bit(i);
		else if (sighting->pixel && survey_is_odd(survey, sighting->pixel))
			odd |= channel_bit(i);
	}
	if (odd)
		survey->open |= odd | dark;
}
