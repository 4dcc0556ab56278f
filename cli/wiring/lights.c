#include "cli/wiring/lights.h"

#include <stdio.h>
#include <string.h>

#include "util/text.h"

#define LIST_SIZE (3 * CHIPCTL_MAX_CHANNELS + 1)

/* Pixels of one shape, in the order in which their light has them. */
struct pixels {
	unsigned numbers[CHIPCTL_MAX_CHANNELS];
	unsigned count;
	char shape[SHAPE_SIZE];
};

/* One of the ways to write a light. */
struct spelling {
	char order[SHAPE_SIZE];
	char list[LIST_SIZE];
	unsigned falling_ranges;
};

static void write_ranges(const int *channels, size_t count, struct spelling *spelling)
{
	char *list = spelling->list;

	for (size_t first = 0, last = 0; first < count; first = ++last) {
		const int step =
			first + 1 < count && channels[first + 1] < channels[first] ? -1 : 1;

		while (last + 1 < count && channels[last + 1] == channels[last] + step)
			last++;
		text_append(list, LIST_SIZE, "%s%d", first ? "," : "", channels[first] + 1);
		if (last == first)
			continue;
		text_append(list, LIST_SIZE, "-%d", channels[last] + 1);
		spelling->falling_ranges += step < 0;
	}
}

static void spell(const struct survey *survey, const struct pixels *pixels,
		  struct spelling *spelling)
{
	const bool is_mono = strcmp(spelling->order, "mono") == 0;
	int channels[CHIPCTL_MAX_CHANNELS];
	size_t count = 0;

	for (unsigned i = 0; i < pixels->count; i++) {
		if (is_mono)
			channels[count++] = survey_channel(survey, pixels->numbers[i], '\0');
		for (const char *letter = spelling->order; !is_mono && *letter; letter++)
			channels[count++] = survey_channel(survey, pixels->numbers[i], *letter);
	}
	write_ranges(channels, count, spelling);
}

/* Writes the letters in their arrangement of this number, from 0. False past the last. */
static bool arrange(const char *letters, size_t number, char order[SHAPE_SIZE])
{
	text_copy(order, SHAPE_SIZE, letters);
	if (strcmp(letters, "mono") == 0)
		return number == 0;
	for (char *rest = order; *rest; rest++) {
		const size_t left = strlen(rest);
		const char chosen = rest[number % left];

		rest[number % left] = *rest;
		*rest = chosen;
		number /= left;
	}
	return number == 0;
}

static bool is_better(const struct spelling *a, const struct spelling *b)
{
	if (strlen(a->list) != strlen(b->list))
		return strlen(a->list) < strlen(b->list);
	return a->falling_ranges < b->falling_ranges;
}

static struct spelling shortest_spelling(const struct survey *survey, const struct pixels *pixels)
{
	struct spelling best = {0};

	for (size_t number = 0;; number++) {
		struct spelling candidate = {0};

		if (!arrange(pixels->shape, number, candidate.order))
			return best;
		spell(survey, pixels, &candidate);
		if (number == 0 || is_better(&candidate, &best))
			best = candidate;
	}
}

static json_t *describe(const char *name, const char *device, const struct spelling *spelling)
{
	return json_pack("{sssoss}", "name", name, "channels",
			 json_sprintf("%s%s%s", device, *device ? ":" : "", spelling->list),
			 "order", spelling->order);
}

static json_t *describe_pixels(const struct survey *survey, const char *name, const char *device,
			       const struct pixels *pixels)
{
	const struct spelling spelling = shortest_spelling(survey, pixels);

	return describe(name, device, &spelling);
}

static json_t *describe_single(const char *name, const char *device, unsigned index)
{
	struct spelling spelling = {.order = "mono"};

	snprintf(spelling.list, sizeof(spelling.list), "%u", index + 1);
	return describe(name, device, &spelling);
}

/* Colours that no order has together, such as red and white, become single LEDs. */
static void add_odd_pixel(json_t **lights, const struct survey *survey, const char *device,
			  unsigned number)
{
	struct pixels pixel = {.numbers = {number}, .count = 1};
	char name[NAME_SIZE + 16];

	if (survey_shape(survey, number, pixel.shape)) {
		snprintf(name, sizeof(name), "%s-%u", survey->ring, number);
		document_append(lights, describe_pixels(survey, name, device, &pixel));
		return;
	}
	for (const char *letter = pixel.shape; *letter; letter++) {
		const int index = survey_channel(survey, number, *letter);

		snprintf(name, sizeof(name), "%s-%u%c", survey->ring, number, *letter);
		document_append(lights, describe_single(name, device, (unsigned)index));
	}
}

json_t *lights_from_survey(const struct survey *survey, const char *device)
{
	json_t *lights = json_array();
	struct pixels ring = {0};

	survey_usual_shape(survey, ring.shape);
	for (unsigned pixel = 0; (pixel = survey_pixel_after(survey, pixel));)
		if (!survey_is_odd(survey, pixel))
			ring.numbers[ring.count++] = pixel;
	if (ring.count)
		document_append(&lights, describe_pixels(survey, survey->ring, device, &ring));
	for (unsigned pixel = 0; (pixel = survey_pixel_after(survey, pixel));)
		if (survey_is_odd(survey, pixel))
			add_odd_pixel(&lights, survey, device, pixel);
	for (unsigned i = 0; i < survey->count; i++)
		if (survey->sightings[i].name[0])
			document_append(&lights,
					describe_single(survey->sightings[i].name, device, i));
	return lights;
}
