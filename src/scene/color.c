#include "scene/color.h"

#include <math.h>
#include <stdio.h>

#include "util/array.h"
#include "util/text.h"
#include "util/units.h"

#define BYTE_STEP 257U
#define MAX_COLORS 4096

unsigned level_to_byte(unsigned level)
{
	const unsigned byte = (level + BYTE_STEP / 2) / BYTE_STEP;

	return level && !byte ? 1 : byte;
}

static struct color from_bytes(uint32_t rgb, enum color_kind kind)
{
	struct color color = {.kind = kind};

	for (unsigned i = 0; i < 3; i++)
		color.part[i] = (uint16_t)((rgb >> (16 - 8 * i) & 0xff) * BYTE_STEP);
	return color;
}

/* Every typed value is a whole byte, so that `get` prints it exactly. */
static struct color in_whole_bytes(struct color color)
{
	for (unsigned i = 0; i < 3; i++)
		color.part[i] = (uint16_t)((color.part[i] + BYTE_STEP / 2) / BYTE_STEP * BYTE_STEP);
	return color;
}

struct color color_from_hsv(double hue, double saturation, double value)
{
	struct color color = {.kind = COLOR_RGB};

	for (unsigned i = 0; i < 3; i++) {
		/* How far the hue is from this primary's, in sixths of a turn. */
		const double offset = hue - i / 3.0;
		const double distance = 6 * fabs(offset - floor(offset + 0.5));
		const double absent = distance < 1 ? 0 : distance > 2 ? 1 : distance - 1;

		color.part[i] = (uint16_t)lround(value * (1 - saturation * absent) * FULL_LEVEL);
	}
	return color;
}

/* The Planckian locus by Krystek's approximation (1985), then sRGB at full level. */
struct color color_from_kelvin(double kelvin)
{
	const double t = kelvin;
	const double u = (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
			 (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
	const double v = (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
			 (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
	const double x = 1.5 * u / v;
	const double z = (2 - u / 2 - 5 * v) / v;
	const double linear[] = {
		3.2406 * x - 1.5372 - 0.4986 * z,
		-0.9689 * x + 1.8758 + 0.0415 * z,
		0.0557 * x - 0.2040 + 1.0570 * z,
	};
	const double most = fmax(linear[0], fmax(linear[1], linear[2]));
	struct color color = {.kind = COLOR_RGB, .kelvin = (uint32_t)lround(kelvin)};

	for (unsigned i = 0; i < 3; i++)
		color.part[i] =
			(uint16_t)lround(pow(fmax(0, linear[i] / most), 1 / 2.2) * FULL_LEVEL);
	return in_whole_bytes(color);
}

static bool parse_hex_color(const char *text, struct color *color)
{
	const bool hash = text[0] == '#';
	const size_t digits = strlen(text + hash);
	uint32_t value = 0;

	if (!parse_hex(text + hash, UINT32_MAX, &value))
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
	struct error unused;
	uint32_t level = same_word(text, "on") ? 255 : 0;
	uint16_t share = 0;

	if (length && text[length - 1] == '%' && parse_percent("", text, &share, &unused) == 0)
		level = level_to_byte(share);
	else if (!level && !same_word(text, "off") && !parse_decimal(text, 255, &level))
		return false;
	*color = from_bytes(level * 0x010101, COLOR_LEVEL);
	return true;
}

/* Splits "a,b,c", after which exactly `closing` must follow. */
static bool split_three(const char *text, const char *closing, char parts[3][16])
{
	int end = 0;

	return sscanf(text, "%15[^,],%15[^,],%15[^,)]%n", parts[0], parts[1], parts[2], &end) ==
		       3 &&
	       strcmp(text + end, closing) == 0;
}

static int parse_triple(const char *text, struct color *color, struct error *error)
{
	const char *inside = text_after(text, "rgb(");
	char parts[3][16];
	uint32_t rgb = 0;
	bool good = split_three(inside ? inside : text, inside ? ")" : "", parts);

	for (unsigned i = 0; good && i < 3; i++) {
		uint32_t part = 0;

		good = parse_decimal(parts[i], 255, &part);
		rgb = rgb << 8 | part;
	}
	if (!good)
		return refuse(error, "'%.40s' is not red,green,blue with each from 0 to 255", text);
	*color = from_bytes(rgb, COLOR_RGB);
	return 0;
}

static int parse_hsv(const char *text, struct color *color, struct error *error)
{
	char parts[3][16];
	uint64_t hue = 0;
	uint16_t saturation = 0;
	uint16_t value = 0;

	if (!split_three(text + strlen("hsv("), ")", parts) ||
	    !units_parse(parts[0], MEASURE_ANGLE, UNITS_OF_SCENES, &hue) || hue > 360000 ||
	    parse_percent("", parts[1], &saturation, error) < 0 ||
	    parse_percent("", parts[2], &value, error) < 0)
		return refuse(error, "'%.40s' is not hsv(0-360,0-100%%,0-100%%)", text);
	*color =
		in_whole_bytes(color_from_hsv((double)hue / 360000, saturation / (double)FULL_LEVEL,
					      level_to_byte(value) / 255.0));
	return 0;
}

static int explain(const char *text, struct error *error)
{
	struct nearest nearest = {.word = text};
	const char *hex = text_after(text, "0x");
	uint32_t number = 0;

	if (!*text)
		return refuse(error,
			      "a value is missing; a shell drops an unquoted #, so use quoting or "
			      "leave the # out");
	if (hex && parse_hex(hex, 0xffffff, &number))
		return number <= 255 && strlen(hex) < 6
			       ? refuse(error,
					"'%.20s' is not a value; levels are decimal: did you "
					"mean %u?",
					text, (unsigned)number)
			       : refuse(error, "'%.20s' is not a value; did you mean %06x?", text,
					(unsigned)number);
	if (is_digit(text[0]) && !text[strspn(text, "0123456789.%")])
		return refuse(error,
			      "the level %.20s is not a whole number from 0 to 255, nor 0-100%%",
			      text);
	if (strlen(text) == 3 && parse_hex(text, 0xfff, &number))
		return refuse(error, "'%s' is not a value; did you mean '#%s' or %c%c%c%c%c%c?",
			      text, text, text[0], text[0], text[1], text[1], text[2], text[2]);

	error_set(error,
		  "'%.40s' is not a level (0-255, 40%%, on, off) or a colour (ff8800, orange, "
		  "2700K)",
		  text);
	for (const struct color_name *known = color_names; known->name; known++)
		nearest_consider(&nearest, known->name);
	nearest_suggest(&nearest, error);
	return -EINVAL;
}

int color_parse(const char *text, struct color *color, struct error *error)
{
	uint64_t kelvin = 0;

	if (parse_hex_color(text, color) || parse_level(text, color))
		return 0;
	if (text_after(text, "hsv("))
		return parse_hsv(text, color, error);
	if (strchr(text, ','))
		return parse_triple(text, color, error);
	if (units_parse(text, MEASURE_KELVIN, UNITS_OF_SCENES, &kelvin)) {
		if (kelvin < WARMEST_KELVIN || kelvin > COLDEST_KELVIN)
			return refuse(error, "%.20s is not from %dK to %dK", text, WARMEST_KELVIN,
				      COLDEST_KELVIN);
		*color = color_from_kelvin((double)kelvin);
		return 0;
	}
	for (const struct color_name *known = color_names; known->name; known++) {
		if (same_word(text, known->name)) {
			*color = from_bytes(known->rgb, COLOR_RGB);
			return 0;
		}
	}
	return explain(text, error);
}

int palette_add(struct palette *palette, const char *text, struct error *error)
{
	struct color color = {0};
	const int result = color_parse(text, &color, error);

	if (result < 0)
		return result;
	if (palette->count == MAX_COLORS)
		return refuse(error, "there are more than %d colours", MAX_COLORS);

	struct color *added = array_add(palette->colors, palette->count);

	if (!added)
		return out_of_memory(error);
	*added = color;
	return 0;
}

int palette_parse(struct palette *palette, const char *list, struct error *error)
{
	char item[64];
	int result = 0;

	while (result == 0 && list_next(&list, item, sizeof(item)))
		result = palette_add(palette, item, error);
	return result;
}

void palette_free(struct palette *palette)
{
	free(palette->colors);
	*palette = (struct palette){0};
}

static uint16_t least_of_three(const uint16_t *levels)
{
	const uint16_t two = levels[0] < levels[1] ? levels[0] : levels[1];

	return two < levels[2] ? two : levels[2];
}

static uint16_t with_white(const uint16_t *levels, unsigned index)
{
	const unsigned sum = (unsigned)levels[index] + levels[3];

	return (uint16_t)(sum < FULL_LEVEL ? sum : FULL_LEVEL);
}

/* A colour without a temperature is an even mix, moved to warm by its red and cool by its blue. */
static struct pixel_value tunable_value_of(struct color color)
{
	const uint16_t *part = color.part;
	const double level = fmax(part[0], fmax(part[1], part[2]));
	struct pixel_value value = {.level = {0}};

	if (color.kind == COLOR_RGBW)
		return (struct pixel_value){{with_white(part, 0), with_white(part, 2)}, FULL_LEVEL};
	if (color.kelvin) {
		value.level[TUNABLE_LEVEL] = (uint16_t)level;
		value.level[TUNABLE_MIREDS] =
			(uint16_t)lround(level * WARMEST_KELVIN / color.kelvin);
		return value;
	}
	value.level[TUNABLE_COOL] = (uint16_t)((level + part[2] - part[0]) / 2);
	value.level[TUNABLE_WARM] = (uint16_t)(level - value.level[TUNABLE_COOL]);
	return value;
}

struct pixel_value pixel_value_of(struct color color, unsigned width)
{
	struct pixel_value value = {.level = {0}};

	if (width == 2)
		return tunable_value_of(color);
	if (width == 4) {
		/* The white LED takes over what red, green and blue have in common. */
		const uint16_t common = color.kind == COLOR_RGBW ? 0 : least_of_three(color.part);

		for (unsigned i = 0; i < 3; i++)
			value.level[i] = (uint16_t)(color.part[i] - common);
		value.level[3] = (uint16_t)(color.part[3] + common);
		value.spelt_out = color.kind == COLOR_RGBW ? FULL_LEVEL : 0;
		return value;
	}
	for (unsigned i = 0; i < 3; i++) {
		uint16_t *level = &value.level[width == 1 ? 0 : i];

		if (with_white(color.part, i) > *level)
			*level = with_white(color.part, i);
	}
	return value;
}

uint32_t pixel_value_rgb(struct pixel_value value, unsigned width)
{
	uint32_t rgb = 0;

	for (unsigned i = 0; i < 3; i++)
		rgb = rgb << 8 | level_to_byte(value.level[width == 1 ? 0 : i]);
	return rgb;
}

static bool is_dark(struct pixel_value value)
{
	return !(value.level[0] | value.level[1] | value.level[2] | value.level[3]);
}

struct pixel_value pixel_value_mix(struct pixel_value a, struct pixel_value b, double share)
{
	/* Darkness is the same either way, so it follows the other value. */
	if (is_dark(a))
		a.spelt_out = b.spelt_out;
	else if (!is_dark(b))
		a.spelt_out = (uint16_t)(a.spelt_out + (b.spelt_out - a.spelt_out) * share + 0.5);
	for (unsigned i = 0; i < 4; i++)
		a.level[i] = (uint16_t)(a.level[i] + (b.level[i] - a.level[i]) * share + 0.5);
	return a;
}

struct pixel_value pixel_value_scale(struct pixel_value value, double share)
{
	for (unsigned i = 0; i < 4; i++) {
		const uint16_t scaled = (uint16_t)(value.level[i] * share + 0.5);

		value.level[i] = value.level[i] && share > 0 && !scaled ? 1 : scaled;
	}
	return value;
}
