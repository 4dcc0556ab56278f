/* Levels and colours: as typed, and as the levels of one pixel's channels. */
#pragma once

#include "util/words.h"

enum color_kind {
	COLOR_LEVEL, /* grey */
	COLOR_RGB,
	COLOR_RGBW, /* with the white LED's level spelt out */
};

struct color {
	uint16_t part[4];
	enum color_kind kind;
};

struct palette {
	struct color *colors;
	size_t count;
};

/* Red, green, blue and white; a one-channel pixel has its level first. */
struct pixel_value {
	uint16_t level[4];
};

/* Reads a level or a colour, such as 40%, ff8800, orange or 2700K, or refuses it with a hint. */
int color_parse(const char *text, struct color *color, struct error *error);
/* Makes a colour of a hue in turns, and a saturation and value from 0 to 1. */
struct color color_from_hsv(double hue, double saturation, double value);

/* Appends one colour, as color_parse() reads it. Refuses one too many. */
int palette_add(struct palette *palette, const char *text, struct error *error);
/* Appends a list of colours, up to the first that is refused. */
int palette_parse(struct palette *palette, const char *list, struct error *error);
void palette_free(struct palette *palette);

/* Returns the levels that show a colour on a pixel of `width` channels: 1, 3 or 4. */
struct pixel_value pixel_value_of(struct color color, unsigned width);
/* Writes the word that a user would type for a pixel's value: "128" or "ff8800". */
void pixel_value_format(struct pixel_value value, unsigned width, char text[12]);
/* Returns the colour that the eye would see, as 0xRRGGBB. */
uint32_t pixel_value_rgb(struct pixel_value value, unsigned width);
/* Mixes from `a` at share 0 to `b` at 1. Levels come before gamma, so even steps look even. */
struct pixel_value pixel_value_mix(struct pixel_value a, struct pixel_value b, double share);
/* Dims a pixel's value. A lit channel stays lit, unless `share` is 0. */
struct pixel_value pixel_value_scale(struct pixel_value value, double share);

struct color_name {
	const char *name;
	uint32_t rgb;
};

/* The named colours of CSS. A NULL name ends the table. */
extern const struct color_name color_names[];
