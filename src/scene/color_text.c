/* Reads levels and colours, in the forms that people type. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "scene/color.h"
#include "util/fractions.h"
#include "util/text.h"
#include "util/units.h"

#define WORD_GAPS "+-_ "

/* The numbers of a form such as rgb(255,136,0). */
struct parts {
	char text[4][16];
	size_t count;
};

static struct color from_bytes(uint32_t rgb, enum color_kind kind)
{
	struct color color = {.kind = kind};

	for (unsigned i = 0; i < 3; i++)
		color.part[i] = (uint16_t)((rgb >> (16 - 8 * i) & 0xff) * BYTE_STEP);
	return color;
}

static bool parse_hex_color(const char *text, struct color *color)
{
	const bool hash = text[0] == '#';
	const char *after_prefix = text_after(text, "0x");
	const char *hex = after_prefix ? after_prefix : text + hash;
	const size_t digits = strlen(hex);
	uint32_t value = 0;

	if (!parse_hex(hex, UINT32_MAX, &value))
		return false;
	if (digits == 6) {
		*color = from_bytes(value, COLOR_RGB);
	} else if (digits == 8) {
		*color = from_bytes(value >> 8, COLOR_RGBW);
		color->part[3] = (uint16_t)((value & 0xff) * BYTE_STEP);
	} else if (digits == 3 && hash) {
		*color = from_bytes(((value & 0xf00) << 8 | (value & 0xf0) << 4 | (value & 0xf)) *
					    0x11,
				    COLOR_RGB);
	} else {
		return false;
	}
	return true;
}

static bool parse_level(const char *text, struct color *color)
{
	const size_t length = strlen(text);
	uint32_t level = same_word(text, "on") ? 255 : 0;
	uint16_t share = 0;

	if (length && text[length - 1] == '%' && parse_percent("", text, &share, NO_MESSAGE) == 0)
		level = level_to_byte(share);
	else if (!level && !same_word(text, "off") && !parse_decimal(text, 255, &level))
		return false;
	*color = from_bytes(level * 0x010101, COLOR_LEVEL);
	return true;
}

/* Splits up to four numbers, bare or in brackets, between which stand commas or spaces. */
static bool split_parts(const char *text, struct parts *parts)
{
	const char *closing = *text == '(' ? ")" : *text == '[' ? "]" : "";

	text += strlen(closing);
	for (parts->count = 0; parts->count < ARRAY_SIZE(parts->text); text++) {
		const size_t length = strcspn(text, ",+; )]");

		if (length >= sizeof(parts->text[0]))
			return false;
		text_copy(parts->text[parts->count++], length + 1, text);
		text += length;
		if (!*text || !strchr(",+; ", *text))
			return strcmp(text, closing) == 0;
	}
	return false;
}

/* `count` is how many numbers there must be, or 0 for three or four. */
static int parse_rgb(const char *text, const char *numbers, size_t count, struct color *color,
		     struct error *error)
{
	struct color parsed = {0};
	struct parts parts;
	bool good =
		split_parts(numbers, &parts) && (count ? parts.count == count : parts.count > 2);

	for (size_t i = 0; good && i < parts.count; i++) {
		struct color level = {0};

		good = is_digit(parts.text[i][0]) && parse_level(parts.text[i], &level);
		parsed.part[i] = level.part[0];
	}
	if (!good)
		return refuse(error, "'%.40s' is not red,green,blue%s with each from 0 to 255",
			      text, count == 4 ? ",white" : "");
	parsed.kind = parts.count == 4 ? COLOR_RGBW : COLOR_RGB;
	*color = parsed;
	return 0;
}

static int parse_hue_form(const char *text, bool has_lightness, struct color *color,
			  struct error *error)
{
	struct parts parts;
	uint64_t hue = 0;
	uint16_t shares[2] = {0};

	if (!split_parts(strchr(text, '('), &parts) || parts.count != 3 ||
	    !units_parse(parts.text[0], MEASURE_ANGLE, &hue) || hue > 360000 ||
	    parse_percent("", parts.text[1], &shares[0], error) < 0 ||
	    parse_percent("", parts.text[2], &shares[1], error) < 0)
		return refuse(error, "'%.40s' is not %s(0-360,0-100%%,0-100%%)", text,
			      has_lightness ? "hsl" : "hsv");

	char both[sizeof(parts.text)];

	snprintf(both, sizeof(both), "%s,%s", parts.text[1], parts.text[2]);
	if (fractions_refuse(text, both, error) < 0)
		return -EINVAL;

	double saturation = shares[0] / (double)FULL_LEVEL;
	double value = level_to_byte(shares[1]) / 255.0;

	if (has_lightness) {
		const double lightness = percent_of(shares[1]) / 100;

		value = lightness + saturation * fmin(lightness, 1 - lightness);
		saturation = value > 0 ? 2 * (1 - lightness / value) : 0;
	}
	*color = color_in_whole_bytes(color_from_hsv((double)hue / 360000, saturation, value));
	return 0;
}

/* Writes a name as the table has it, without whatever parts its words. */
static void close_up(const char *text, char name[ITEM_SIZE])
{
	size_t length = 0;

	for (const char *c = text; *c && length < ITEM_SIZE - 1; c++)
		if (!strchr(WORD_GAPS, *c) || c == text || !c[1])
			name[length++] = *c;
	name[length] = '\0';
}

const struct color_name *color_find_name(const char *text)
{
	char name[ITEM_SIZE];

	close_up(text, name);
	for (const struct color_name *known = color_names; known->name; known++)
		if (same_word(name, known->name))
			return known;
	return NULL;
}

static int refuse_word(const char *text, struct error *error)
{
	char name[ITEM_SIZE];
	struct nearest nearest = {.word = name};

	close_up(text, name);
	error_set(error,
		  "'%.40s' is not a level (0-255, 40%%, on, off) or a colour (ff8800, orange, "
		  "2700K)",
		  text);
	for (const struct color_name *known = color_names; known->name; known++)
		nearest_consider(&nearest, known->name);
	return nearest_refuse(&nearest, "", error);
}

static int explain(const char *text, struct error *error)
{
	const char *hex = text_after(text, "0x");
	uint64_t millionths = 0;
	uint32_t number = 0;

	if (hex && parse_hex(hex, 0xffffff, &number))
		return number <= 255 ? refuse(error,
					      "'%.20s' is not a value; levels are decimal: did you "
					      "mean %u?",
					      text, (unsigned)number)
				     : refuse(error, "'%.20s' is not a value; did you mean %06x?",
					      text, (unsigned)number);
	if (units_parse(text, MEASURE_MILLIONTHS, &millionths) && millionths <= 1000000)
		return refuse(error, "the level %.20s is not a whole number; did you mean %g%%?",
			      text, (double)millionths / 10000);
	if (strlen(text) == 4 && parse_decimal(text, 9999, &number) && number >= WARMEST_KELVIN)
		return refuse(
			error,
			"the level %s is not from 0 to 255; did you mean the temperature %sK?",
			text, text);
	if (is_digit(text[0]) && !text[strspn(text, "0123456789.%")])
		return refuse(error,
			      "the level %.20s is not a whole number from 0 to 255, nor 0-100%%",
			      text);
	if (strlen(text) == 3 && parse_hex(text, 0xfff, &number))
		return refuse(error, "'%s' is not a value; did you mean '#%s' or %c%c%c%c%c%c?",
			      text, text, text[0], text[0], text[1], text[1], text[2], text[2]);
	return refuse_word(text, error);
}

int color_parse(const char *text, struct color *color, struct error *error)
{
	uint64_t kelvin = 0;

	if (parse_hex_color(text, color) || parse_level(text, color))
		return 0;
	if (text_after(text, "hsv(") || text_after(text, "hsb(") || text_after(text, "hsl("))
		return parse_hue_form(text, text_after(text, "hsl(") != NULL, color, error);
	if (text_after(text, "rgb(") || text_after(text, "rgbw("))
		return parse_rgb(text, strchr(text, '('), text_after(text, "rgbw") ? 4 : 3, color,
				 error);
	if (strchr(text, ',') || text[0] == '(' || text[0] == '[')
		return parse_rgb(text, text, 0, color, error);
	if (units_parse(text, MEASURE_KELVIN, &kelvin)) {
		if (kelvin < WARMEST_KELVIN || kelvin > COLDEST_KELVIN)
			return refuse(error, "%.20s is not from %dK to %dK", text, WARMEST_KELVIN,
				      COLDEST_KELVIN);
		*color = color_from_kelvin((double)kelvin);
		return 0;
	}

	const struct color_name *known = color_find_name(text);

	/* Finding a suggestion takes far longer than all the rest. */
	if (!known)
		return error == NO_MESSAGE ? -EINVAL : explain(text, error);
	*color = known->kelvin ? color_from_kelvin(known->kelvin)
			       : from_bytes(known->rgb, COLOR_RGB);
	return 0;
}
