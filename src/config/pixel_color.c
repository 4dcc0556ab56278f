#include "config/pixel_color.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define WHITE 3
#define WARM 0
#define COOL 1
#define MIREDS_PER_KELVIN 1e6
/* In levels. A white's weakest part sets its LED's level, which magnifies that part's error. */
#define TINTED_ROUNDING 32

/* The light of a warm and a cool LED together. */
struct white {
	double level; /* that one LED would need for as much light */
	double cool;  /* the cool LED's share of the light */
};

static bool is_tunable(const struct pixel *pixel)
{
	return pixel->leds.kind[0] == LED_WARM;
}

static double light_of(const struct pixel *pixel, double level)
{
	return level > 0 ? pow(level / FULL_LEVEL, pixel->leds.gamma / 1000.0) : 0;
}

static double level_of(const struct pixel *pixel, double light)
{
	return light > 0 ? pow(light, 1000.0 / pixel->leds.gamma) * FULL_LEVEL : 0;
}

static uint16_t rounded(double level)
{
	return (uint16_t)(fmin(level, FULL_LEVEL) + 0.5);
}

static double between(double from, double to, double share)
{
	return from + (to - from) * share;
}

static bool is_tinted(const struct pixel *pixel)
{
	return pixel->leds.tint[0] || pixel->leds.tint[2];
}

/* Returns the level of red, green or blue that is in the white LED's light. */
static double part_of_white(const struct pixel *pixel, unsigned part, double white)
{
	return white * (FULL_LEVEL - pixel->leds.tint[part]) / FULL_LEVEL;
}

/* Returns the level at which a coloured LED alone would match itself and the white LED. */
static double with_white(const struct pixel *pixel, unsigned part, double level, double white)
{
	const double given = part_of_white(pixel, part, white);

	if (level <= 0 || given <= 0)
		return level + given;
	return level_of(pixel, light_of(pixel, level) + light_of(pixel, given));
}

static double without_white(const struct pixel *pixel, unsigned part, double total, double white)
{
	const double given = part_of_white(pixel, part, white);

	if (given <= 0)
		return total;
	/* Gamma would turn a rounding error into a lit LED. */
	if (total - given < (is_tinted(pixel) ? TINTED_ROUNDING : 0.5))
		return 0;
	return level_of(pixel, light_of(pixel, total) - light_of(pixel, given));
}

/* Returns the level at which the white LED gives as much of an rgbw value as it can. */
static double most_white(const struct pixel *pixel, struct pixel_value value)
{
	double most = FULL_LEVEL;

	if (!is_tinted(pixel))
		return value.level[WHITE];
	for (unsigned i = 0; i < WHITE; i++)
		if (part_of_white(pixel, i, 1) > 0)
			most = fmin(most, (value.level[i] + value.level[WHITE]) /
						  part_of_white(pixel, i, 1));
	return most;
}

static struct white white_of(const struct pixel *pixel, double warm, double cool)
{
	const double light = light_of(pixel, warm) + light_of(pixel, cool);

	return (struct white){level_of(pixel, light),
			      light > 0 ? light_of(pixel, cool) / light : 0};
}

static void split_white(const struct pixel *pixel, struct white white, double *levels)
{
	const double light = light_of(pixel, white.level);

	levels[WARM] = level_of(pixel, light * (1 - white.cool));
	levels[COOL] = level_of(pixel, light * white.cool);
}

static double mireds_of(const struct pixel *pixel, unsigned led)
{
	return MIREDS_PER_KELVIN / pixel->leds.kelvin[led];
}

static double kelvin_of(const struct pixel *pixel, struct white white)
{
	return MIREDS_PER_KELVIN /
	       between(mireds_of(pixel, WARM), mireds_of(pixel, COOL), white.cool);
}

/* Returns the cool LED's share of the part of a value that has a temperature. */
static double cool_share(const struct pixel *pixel, struct pixel_value value)
{
	const double scale = value.level[TUNABLE_LEVEL] / (double)TUNABLE_MAX_MIREDS;
	const double warmest = mireds_of(pixel, WARM) * scale;
	const double coolest = mireds_of(pixel, COOL) * scale;
	const double asked = value.level[TUNABLE_MIREDS];

	/* At one LED's own temperature, a rounding error must not light the other. */
	if (asked >= warmest - 1)
		return 0;
	return asked <= coolest + 1 ? 1 : (warmest - asked) / (warmest - coolest);
}

static void tune(const struct pixel *pixel, struct pixel_value value, double *levels)
{
	const double tuned = value.level[TUNABLE_LEVEL];
	const double level = tuned + value.level[TUNABLE_WARM] + value.level[TUNABLE_COOL];
	const double cool = value.level[TUNABLE_COOL] + tuned * cool_share(pixel, value);

	split_white(pixel, (struct white){level, level > 0 ? cool / level : 0}, levels);
}

unsigned pixel_effect_width(const struct pixel *pixel)
{
	return pixel->width == 2 && !is_tunable(pixel) ? 3 : pixel->width;
}

struct pixel_value pixel_levels(const struct pixel *pixel, struct pixel_value value)
{
	struct pixel_value levels = {.level = {0}};
	double exact[4] = {0};

	if (pixel->width == 1 || pixel->width == 3)
		return value;
	if (is_tunable(pixel)) {
		tune(pixel, value, exact);
	} else if (pixel->width == 2) {
		return (struct pixel_value){.level = {value.level[pixel->leds.kind[0]],
						      value.level[pixel->leds.kind[1]]}};
	} else {
		exact[WHITE] = most_white(pixel, value);
		for (unsigned i = 0; i < WHITE; i++)
			exact[i] = without_white(pixel, i, value.level[i] + value.level[WHITE],
						 exact[WHITE]);
	}
	for (unsigned i = 0; i < pixel->width; i++)
		levels.level[i] = rounded(
			between(exact[i], value.level[i], value.spelt_out / (double)FULL_LEVEL));
	return levels;
}

struct pixel_value pixel_levels_of(const struct pixel *pixel, struct color color)
{
	return pixel_levels(pixel, pixel_value_of(color, pixel_effect_width(pixel)));
}

static double kept_share(const struct pixel *pixel, unsigned part)
{
	return (FULL_LEVEL - pixel->leds.cut[part]) / (double)FULL_LEVEL;
}

static double before_balance(const struct pixel *pixel, struct pixel_value levels, unsigned part)
{
	const double kept = kept_share(pixel, part);

	return kept > 0 ? levels.level[part] / kept : 0;
}

struct pixel_value pixel_balance(const struct pixel *pixel, struct pixel_value levels)
{
	struct pixel_value balanced = levels;

	for (unsigned i = 0; i < pixel->width; i++)
		if (pixel->leds.cut[i])
			balanced.level[i] =
				pixel_value_scale(levels, kept_share(pixel, i)).level[i];
	return balanced;
}

struct pixel_value pixel_unbalance(const struct pixel *pixel, struct pixel_value levels)
{
	for (unsigned i = 0; i < pixel->width; i++)
		levels.level[i] = rounded(before_balance(pixel, levels, i));
	return levels;
}

/* The temperature moves evenly in mireds, and a dark end has none. */
static void fade_tunable(const struct pixel *pixel, const double *from, const double *to,
			 double share, double *levels)
{
	const struct white a = white_of(pixel, from[WARM], from[COOL]);
	const struct white b = white_of(pixel, to[WARM], to[COOL]);
	const double level = between(a.level, b.level, share);
	const double cool = between(a.level * a.cool, b.level * b.cool, share);

	split_white(pixel, (struct white){level, level > 0 ? cool / level : 0}, levels);
}

/* Each colour, together with its part of the white LED's light, fades as on an rgb pixel. */
static void fade_rgbw(const struct pixel *pixel, const double *from, const double *to, double share,
		      double *levels)
{
	levels[WHITE] = between(from[WHITE], to[WHITE], share);
	for (unsigned i = 0; i < WHITE; i++)
		levels[i] = without_white(pixel, i,
					  between(with_white(pixel, i, from[i], from[WHITE]),
						  with_white(pixel, i, to[i], to[WHITE]), share),
					  levels[WHITE]);
}

struct pixel_value pixel_fade(const struct pixel *pixel, struct pixel_value from,
			      struct pixel_value to, double share)
{
	double first[4] = {0};
	double last[4] = {0};
	double levels[4] = {0};

	if (pixel->width != 4 && !is_tunable(pixel))
		return pixel_value_mix(from, to, share);
	for (unsigned i = 0; i < pixel->width; i++) {
		first[i] = before_balance(pixel, from, i);
		last[i] = before_balance(pixel, to, i);
	}
	(is_tunable(pixel) ? fade_tunable : fade_rgbw)(pixel, first, last, share, levels);
	for (unsigned i = 0; i < pixel->width; i++)
		to.level[i] = rounded(levels[i] * kept_share(pixel, i));
	return to;
}

/* Returns a value of width 3. */
static struct pixel_value as_seen(const struct pixel *pixel, struct pixel_value levels)
{
	struct pixel_value seen = {.level = {0}};

	if (pixel->width == 1)
		return (struct pixel_value){
			.level = {levels.level[0], levels.level[0], levels.level[0]}};
	if (is_tunable(pixel)) {
		const struct white white = white_of(pixel, levels.level[WARM], levels.level[COOL]);

		return pixel_value_scale(
			pixel_value_of(color_from_kelvin(kelvin_of(pixel, white)), 3),
			fmin(1, white.level / FULL_LEVEL));
	}
	for (unsigned i = 0; i < pixel->width && i < WHITE; i++)
		seen.level[pixel->leds.kind[i]] =
			rounded(with_white(pixel, i, levels.level[i], levels.level[WHITE]));
	return seen;
}

uint32_t pixel_rgb(const struct pixel *pixel, struct pixel_value levels)
{
	return pixel_value_rgb(as_seen(pixel, levels));
}

uint16_t pixel_color_level(const struct pixel *pixel, struct pixel_value levels)
{
	const struct pixel_value seen = as_seen(pixel, levels);

	return rounded(fmax(seen.level[0], fmax(seen.level[1], seen.level[2])));
}

uint32_t pixel_mix_kelvin(const struct pixel *pixel, struct pixel_value levels)
{
	if (!is_tunable(pixel))
		return 0;

	const struct white white = white_of(pixel, levels.level[WARM], levels.level[COOL]);

	/* At low levels, the last digit would only be rounding. */
	return (uint32_t)lround(kelvin_of(pixel, white) / 10) * 10;
}

/* Whether typing `text` gives exactly these levels. */
static bool gives(const struct pixel *pixel, const char *text, struct pixel_value levels)
{
	struct color color;

	if (color_parse(text, &color, NO_MESSAGE) < 0)
		return false;

	const struct pixel_value again = pixel_levels_of(pixel, color);

	return memcmp(again.level, levels.level, pixel->width * sizeof(*levels.level)) == 0;
}

void pixel_spell_out(const struct pixel *pixel, struct pixel_value levels,
		     char text[PIXEL_TEXT_SIZE])
{
	if (pixel->width == 2)
		levels = (struct pixel_value){.level = {levels.level[WARM], 0, levels.level[COOL]}};
	snprintf(text, PIXEL_TEXT_SIZE, "%06x%02x", (unsigned)pixel_value_rgb(levels) & 0xffffff,
		 level_to_byte(levels.level[WHITE]) & 0xff);
}

static void format_tunable(const struct pixel *pixel, struct pixel_value levels,
			   char text[PIXEL_TEXT_SIZE])
{
	const struct white white = white_of(pixel, levels.level[WARM], levels.level[COOL]);

	snprintf(text, PIXEL_TEXT_SIZE, "%u", level_to_byte(rounded(white.level)));
	if (gives(pixel, text, levels))
		return;
	/* Neighbouring temperatures can have the same levels, and the roundest is the likeliest. */
	for (unsigned step = 100; step > 0; step /= 10) {
		snprintf(text, PIXEL_TEXT_SIZE, "%uK",
			 (uint16_t)(round(kelvin_of(pixel, white) / step) * step));
		if (gives(pixel, text, levels))
			return;
	}
	pixel_spell_out(pixel, levels, text);
}

void pixel_format(const struct pixel *pixel, struct pixel_value levels, char text[PIXEL_TEXT_SIZE])
{
	if (is_tunable(pixel)) {
		format_tunable(pixel, levels, text);
		return;
	}
	if (pixel->width == 1) {
		snprintf(text, PIXEL_TEXT_SIZE, "%u", level_to_byte(levels.level[0]));
		return;
	}
	snprintf(text, PIXEL_TEXT_SIZE, "%06x", (unsigned)pixel_rgb(pixel, levels));

	const bool has_both = levels.level[WHITE] && (is_tinted(pixel) || pixel_value_rgb(levels));

	if (has_both && !gives(pixel, text, levels))
		pixel_spell_out(pixel, levels, text);
}

const char *pixel_led_name(const struct pixel *pixel, unsigned part)
{
	static const char *const names[] = {"red", "green", "blue", "white", "warm", "cool"};

	return pixel->width > 1 ? names[pixel->leds.kind[part]] : NULL;
}
