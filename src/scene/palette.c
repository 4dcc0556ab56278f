/* Reads lists of values, in which several words may be one colour. */
#include <assert.h>

#include "scene/color.h"
#include "util/array.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_COLORS 4096

static int append(struct palette *palette, struct color color, struct error *error)
{
	if (palette->count == MAX_COLORS)
		return refuse(error, "there are more than %d colours", MAX_COLORS);

	struct color *added = array_add(palette->colors, palette->count);

	if (!added)
		return out_of_memory(error);
	*added = color;
	return 0;
}

static int add_color(struct palette *palette, const char *text, struct error *error)
{
	struct color color = {0};
	const int result = color_parse(text, &color, error);

	return result < 0 ? result : append(palette, color, error);
}

static bool is_name(const char *text)
{
	return color_find_name(text) != NULL;
}

static bool is_temperature(const char *text)
{
	uint64_t unused = 0;

	return units_parse(text, MEASURE_KELVIN, &unused);
}

/* Returns the white that a word such as "warm" is short for, or NULL. */
static const struct color_name *find_white(const char *word)
{
	char name[ITEM_SIZE];

	snprintf(name, sizeof(name), "%.16swhite", word);

	const struct color_name *known = color_find_name(name);

	return known && known->kelvin ? known : NULL;
}

/* Whether a word such as "light" or "dark" starts the name of some colour. */
static bool starts_name(const char *word)
{
	for (const struct color_name *known = color_names; strlen(word) > 2 && known->name; known++)
		if (text_after(known->name, word))
			return true;
	return false;
}

/* Adds an item, and if that is no value by itself, the words of `list` that make it one. */
static int add_item(struct palette *palette, char item[ITEM_SIZE], const char **list,
		    struct error *error)
{
	char next[ITEM_SIZE];
	struct color color;

	if (color_parse(item, &color, NO_MESSAGE) == 0)
		return append(palette, color, error);
	if (list_extend(list, item, ITEM_SIZE, is_digit(*item) ? is_temperature : is_name))
		return add_color(palette, item, error);

	const struct color_name *white = find_white(item);
	const char *rest = *list;
	const bool goes_on = rest && rest[-1] != ',' && list_next(&rest, next, sizeof(next));

	/* "warm" is a white, but "warm yellow" is not meant as two colours. */
	if (white && (!goes_on || (*list)[-1] == '+' || find_white(next)))
		return add_color(palette, white->name, error);
	if (goes_on && starts_name(item))
		text_append(item, ITEM_SIZE, "%c%s", (*list)[-1], next);
	return add_color(palette, item, error);
}

/* Reads words such as "255 0 0" or "lime green" as the one colour that they may be. */
static bool read_as_one(const char *start, size_t length, struct color *color)
{
	char text[ITEM_SIZE];

	if (length >= sizeof(text) - 2)
		return false;
	snprintf(text, sizeof(text), is_digit(*start) ? "(%.*s)" : "%.*s", (int)length, start);
	return color_parse(same_word(text, "navy blue") ? "navy" : text, color, NO_MESSAGE) == 0;
}

static int add_run(struct palette *palette, size_t first, struct color color, bool is_name,
		   struct error *error)
{
	struct color_run *run = array_add(palette->runs, palette->run_count);

	if (!run)
		return out_of_memory(error);
	*run = (struct color_run){first, palette->count - first, color, is_name};
	return 0;
}

/* Adds the numbers of a colour such as "100%,0%,0%", which may also be meant as levels. */
static int add_levels(struct palette *palette, struct color color, struct error *error)
{
	const size_t first = palette->count;

	for (unsigned i = 0; i < (color.kind == COLOR_RGBW ? 4U : 3U); i++) {
		const uint16_t level = color.part[i];
		const int result =
			append(palette, (struct color){.part = {level, level, level}}, error);

		if (result < 0)
			return result;
	}
	return add_run(palette, first, color, false, error);
}

static int refuse_gap(const char *list, struct error *error)
{
	const size_t length = strlen(list);

	if (length == 0)
		return refuse(error, "a value is missing");
	if (strchr(",+", list[0]))
		return refuse(error, "'%.40s' has no value before its first %c", list, list[0]);
	if (strchr(",+", list[length - 1]))
		return refuse(error, "'%.40s' ends in a %s, and no value follows", list,
			      list[length - 1] == ',' ? "comma" : "plus");
	return refuse(error, "'%.40s' has two commas or pluses with no value between them", list);
}

static bool is_percentage(const char *item)
{
	return is_digit(*item) && !strchr(item, ',') && item[strlen(item) - 1] == '%';
}

/* `pair` is the last two colours of a palette, and `before` and `item` are their words. */
static int refuse_dimming(const struct color pair[2], const char *before, const char *item,
			  struct error *error)
{
	assert(pair);

	const char *share = pair[0].kind != COLOR_LEVEL ? item : before;

	if ((pair[0].kind == COLOR_LEVEL) == (pair[1].kind == COLOR_LEVEL) || !is_percentage(share))
		return 0;
	return refuse(error,
		      "'%s %s' has a grey level beside a colour, and a gradient has no stops; to "
		      "dim the colour use brightness=%s, and for one after the other write %s+%s",
		      before, item, share, before, item);
}

/* Adds the next value of the `whole` list, and leaves its words in `item` if it is one colour. */
static int add_next(struct palette *palette, const char *whole, const char **list,
		    char item[ITEM_SIZE], struct error *error)
{
	const size_t length = strcspn(*list, " +;");
	struct color color;

	if (is_digit(**list) && memmem(*list, length, "%,", 2) &&
	    read_as_one(*list, length, &color)) {
		*list = (*list)[length] ? *list + length + 1 : NULL;
		return add_levels(palette, color, error);
	}
	list_next(list, item, ITEM_SIZE);
	return *item ? add_item(palette, item, list, error) : refuse_gap(whole, error);
}

/* Adds the values up to the next '+' or comma, and notes if they may also be one colour. */
static int add_words(struct palette *palette, const char *whole, const char **list,
		     struct error *error)
{
	const char *start = *list;
	const size_t first = palette->count;
	char before[ITEM_SIZE] = "";
	struct color color;

	do {
		char item[ITEM_SIZE] = "";
		const int result = add_next(palette, whole, list, item, error);

		if (result < 0)
			return result;
		if (*before && *item &&
		    refuse_dimming(&palette->colors[palette->count - 2], before, item, error) < 0)
			return -EINVAL;
		text_copy(before, sizeof(before), item);
	} while (*list && !strchr("+,", (*list)[-1]));

	const size_t length = *list ? (size_t)(*list - start) - 1 : strlen(start);

	if (palette->count - first < 2 || memchr(start, '%', length) ||
	    !read_as_one(start, length, &color))
		return 0;
	return add_run(palette, first, color, !is_digit(*start), error);
}

int palette_parse(struct palette *palette, const char *list, struct error *error)
{
	for (const char *rest = list; rest;) {
		const int result = add_words(palette, list, &rest, error);

		if (result < 0)
			return result;
	}
	return 0;
}

void palette_settle(struct palette *palette, unsigned width, bool blends)
{
	for (size_t i = palette->run_count; i-- > 0;) {
		const struct color_run *run = &palette->runs[i];
		const size_t end = run->first + run->count;
		const unsigned least_width = run->color.kind == COLOR_RGBW ? 4 : 2;

		/* The colours of a blend are often neighbours, as in "green yellow". */
		if (run->is_name ? blends : width < least_width)
			continue;
		palette->colors[run->first] = run->color;
		memmove(&palette->colors[run->first + 1], &palette->colors[end],
			(palette->count - end) * sizeof(*palette->colors));
		palette->count -= run->count - 1;
	}
	palette->run_count = 0;
}

int palette_parse_one(const char *key, const char *text, struct color *color, struct error *error)
{
	CLEANUP(palette_free) struct palette palette = {0};
	const int result = palette_parse(&palette, text, error);

	if (result < 0)
		return result;
	palette_settle(&palette, 4, false);
	if (palette.count != 1)
		return refuse(error, "%s takes one colour or level, and '%.40s' is %zu", key, text,
			      palette.count);
	*color = palette.colors[0];
	return 0;
}

void palette_free(struct palette *palette)
{
	free(palette->colors);
	free(palette->runs);
	*palette = (struct palette){0};
}
