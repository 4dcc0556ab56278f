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

int color_parse(const char *text, struct color *color, struct error *error);
/* Hue in turns; the others from 0 to 1. */
struct color color_from_hsv(double hue, double saturation, double value);

int palette_add(struct palette *palette, const char *text, struct error *error);
/* Adds a list of colours. */
int palette_parse(struct palette *palette, const char *list, struct error *error);
void palette_free(struct palette *palette);

/* `width` is the number of channels in the pixel. */
struct pixel_value pixel_value_of(struct color color, unsigned width);
/* The value that gives this value again: "128" or "ff8800". */
void pixel_value_format(struct pixel_value value, unsigned width, char text[12]);
/* What the eye would see, as 0xRRGGBB. */
uint32_t pixel_value_rgb(struct pixel_value value, unsigned width);
/* From `a` at 0 to `b` at 1. Levels come before gamma, so even steps look even. */
struct pixel_value pixel_value_mix(struct pixel_value a, struct pixel_value b, double share);
/* What is lit stays lit, unless `share` is 0. */
struct pixel_value pixel_value_scale(struct pixel_value value, double share);

struct color_name {
	const char *name;
	uint32_t rgb;
};

/* Ends with a NULL name. */
extern const struct color_name color_names[];
