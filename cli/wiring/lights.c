/* From the answers of a survey to [light] sections. */
#include <string.h>

#include "cli/wiring/survey.h"
#include "util/text.h"

#define LIST_SIZE (3 * CHIPCTL_MAX_CHANNELS + 1)
#define MAX_ORDERS 24 /* of a pixel's four colours */

/* One of the ways to write a light. */
struct spelling {
	char order[MAX_COLORS + 1];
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

/*
 * Writes pixels of the same colours in one order of those colours. Each digit of `permutation`, in
 * a base that falls by one, chooses the next of the colours that are left.
 */
static struct spelling spell(const struct seen_pixel *pixels, size_t count, size_t permutation)
{
	struct spelling spelling = {0};
	size_t unused[MAX_COLORS] = {0, 1, 2, 3, 4};
	int channels[CHIPCTL_MAX_CHANNELS] = {0};
	const size_t width = strlen(pixels->colors);

	for (size_t place = 0; place < width; place++) {
		const size_t chosen = place + permutation % (width - place);

		spelling.order[place] = pixels->colors[unused[chosen]];
		for (size_t i = 0; i < count; i++)
			channels[i * width + place] = pixels[i].channels[unused[chosen]];
		unused[chosen] = unused[place];
		permutation /= width - place;
	}
	write_ranges(channels, count * width, &spelling);
	return spelling;
}

static bool is_better(const struct spelling *a, const struct spelling *b)
{
	if (strlen(a->list) != strlen(b->list))
		return strlen(a->list) < strlen(b->list);
	return a->falling_ranges < b->falling_ranges;
}

/* Takes over the name. */
static json_t *describe_light(const struct survey *survey, json_t *name,
			      const struct seen_pixel *pixels, size_t count)
{
	struct spelling best = spell(pixels, count, 0);

	for (size_t permutation = 1; permutation < MAX_ORDERS; permutation++) {
		const struct spelling candidate = spell(pixels, count, permutation);

		if (is_better(&candidate, &best))
			best = candidate;
	}
	return json_pack(
		"{sososs}", "name", name, "channels",
		json_sprintf("%s%s%s", survey->device, *survey->device ? ":" : "", best.list),
		"order", best.order[1] ? best.order : "mono");
}

static json_t *describe_single(const struct survey *survey, json_t *name, int channel)
{
	return describe_light(survey, name, &(struct seen_pixel){.colors = "w", {channel}}, 1);
}

/* Colours that no order has together, such as red and white, become single LEDs. */
static void add_odd_pixel(json_t **lights, const struct survey *survey,
			  const struct seen_pixel *pixel)
{
	if (pixel->has_order) {
		json_t *name = json_sprintf("%s-%u", survey->ring, pixel->number);

		document_append(lights, describe_light(survey, name, pixel, 1));
		return;
	}
	for (size_t i = 0; pixel->colors[i]; i++) {
		json_t *name =
			json_sprintf("%s-%u%c", survey->ring, pixel->number, pixel->colors[i]);

		document_append(lights, describe_single(survey, name, pixel->channels[i]));
	}
}

json_t *survey_lights(const struct survey *survey)
{
	const struct seen_pixels pixels = survey_pixels(survey);
	json_t *lights = json_array();

	if (pixels.usual_count)
		document_append(&lights, describe_light(survey, json_string(survey->ring),
							pixels.usual, pixels.usual_count));
	for (size_t i = 0; i < pixels.odd_count; i++)
		add_odd_pixel(&lights, survey, &pixels.odd[i]);
	for (unsigned i = 0; i < survey->count; i++) {
		const char *name = survey->sightings[i].name;

		if (*name)
			document_append(&lights,
					describe_single(survey, json_string(name), (int)i));
	}
	return lights;
}
