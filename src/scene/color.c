#include "scene/color.h"

#include <math.h>
#include <sys/param.h>

/* Far below what a chip can show, and yet enough to keep the parts of a colour apart. */
#define LEAST_LEVEL_WITH_HUE 16.0

unsigned level_to_byte(unsigned level)
{
	const unsigned byte = (level + BYTE_STEP / 2) / BYTE_STEP;

	return level && !byte ? 1 : byte;
}

struct color color_in_whole_bytes(struct color color)
{
	for (unsigned i = 0; i < 3; i++)
		color.part[i] = (uint16_t)((color.part[i] + BYTE_STEP / 2) / BYTE_STEP * BYTE_STEP);
	return color;
}

struct color color_from_hsv(double hue, double saturation, double value)
{
	const double sixths = 6 * (hue - floor(hue));
	struct color color = {.kind = COLOR_RGB};

	for (unsigned i = 0; i < 3; i++) {
		/* How far the hue is from this primary's, in sixths of a turn. */
		const double offset = fabs(sixths - 2 * i);
		const double distance = offset < 3 ? offset : 6 - offset;
		const double absent = distance < 1 ? 0 : distance > 2 ? 1 : distance - 1;

		color.part[i] = (uint16_t)(value * (1 - saturation * absent) * FULL_LEVEL + 0.5);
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
	return color_in_whole_bytes(color);
}

static uint16_t with_white(const uint16_t *levels, unsigned index)
{
	return (uint16_t)MIN(levels[index] + levels[3], FULL_LEVEL);
}

/* A colour without a temperature is an even mix, moved to warm by its red and cool by its blue. */
static struct pixel_value tunable_value_of(struct color color)
{
	const uint16_t *part = color.part;
	const double level = fmax(part[0], fmax(part[1], part[2]));
	struct pixel_value value = {.level = {0}};

	if (color.kind == COLOR_RGBW)
		return (struct pixel_value){{with_white(part, 0), with_white(part, 2)},
					    .spelt_out = FULL_LEVEL};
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

/* The white LED takes over what red, green and blue have in common. */
static struct pixel_value rgbw_value_of(struct color color)
{
	const uint16_t *part = color.part;
	const uint16_t common = MIN(part[0], MIN(part[1], part[2]));

	if (color.kind == COLOR_RGBW)
		return (struct pixel_value){{part[0], part[1], part[2], part[3]},
					    .spelt_out = FULL_LEVEL};
	return (struct pixel_value){
		.level = {part[0] - common, part[1] - common, part[2] - common, common}};
}

struct pixel_value pixel_value_of(struct color color, unsigned width)
{
	const uint16_t red = with_white(color.part, 0);
	const uint16_t green = with_white(color.part, 1);
	const uint16_t blue = with_white(color.part, 2);

	if (width == 1)
		return (struct pixel_value){.level = {MAX(red, MAX(green, blue))}};
	if (width == 3)
		return (struct pixel_value){.level = {red, green, blue}};
	return width == 2 ? tunable_value_of(color) : rgbw_value_of(color);
}

uint32_t pixel_value_rgb(struct pixel_value value)
{
	uint32_t rgb = 0;

	for (unsigned i = 0; i < 3; i++)
		rgb = rgb << 8 | level_to_byte(value.level[i]);
	return rgb;
}

static bool is_dark(struct pixel_value value)
{
	return !(value.level[0] | value.level[1] | value.level[2] | value.level[3]);
}

struct pixel_value pixel_value_mix(struct pixel_value a, struct pixel_value b, double share)
{
	/* Darkness looks the same spelt out or not, so a dark end takes the other's form. */
	if (is_dark(a))
		a.spelt_out = b.spelt_out;
	else if (!is_dark(b))
		a.spelt_out = (uint16_t)(a.spelt_out + (b.spelt_out - a.spelt_out) * share + 0.5);
	for (unsigned i = 0; i < 4; i++)
		a.level[i] = (uint16_t)(a.level[i] + (b.level[i] - a.level[i]) * share + 0.5);
	a.clear = (uint16_t)(a.clear + (b.clear - a.clear) * share + 0.5);
	return a;
}

struct pixel_value pixel_value_scale(struct pixel_value value, double share)
{
	uint16_t strongest = 1;

	for (unsigned i = 0; i < 4; i++)
		strongest = value.level[i] > strongest ? value.level[i] : strongest;
	if (share > 0)
		share = fmax(share, fmin(1, LEAST_LEVEL_WITH_HUE / strongest));
	for (unsigned i = 0; i < 4; i++)
		value.level[i] = (uint16_t)(value.level[i] * share + 0.5);
	return value;
}
