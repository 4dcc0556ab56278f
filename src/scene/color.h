/* Levels and colours: as typed, and as the levels of one pixel's channels. */
#pragma once

#include "util/words.h"

#define WARMEST_KELVIN 1000
#define COLDEST_KELVIN 15000
/* A byte times this is a level. */
#define BYTE_STEP 257U

enum color_kind {
	COLOR_LEVEL, /* grey */
	COLOR_RGB,
	COLOR_RGBW, /* with the white LED's level spelt out */
};

struct color {
	uint16_t part[4];
	enum color_kind kind;
	uint32_t kelvin; /* if it was given as a temperature, or 0 */
};

static inline bool color_is_dark(struct color color)
{
	return !(color.part[0] | color.part[1] | color.part[2] | color.part[3]);
}

/* Values of a palette that may instead be one colour together, as "255 0 0" or "lime green". */
struct color_run {
	size_t first;
	size_t count;
	struct color color;
	bool is_name;
};

struct palette {
	struct color *colors;
	size_t count;
	struct color_run *runs; /* until palette_settle() */
	size_t run_count;
};

/*
 * A pixel's value, in a form that can be mixed and dimmed part by part. The parts depend on the
 * width. 1: the level. 2: see enum tunable_part. 3: red, green and blue. 4: how far red, green and
 * blue are above the grey that they share, and that grey.
 */
struct pixel_value {
	uint16_t level[4];
	uint16_t spelt_out; /* the share to which the parts are the LEDs' own levels instead */
	uint16_t clear;	    /* the share to which the light beneath is added */
};

/* The parts of a value for a warm and a cool LED. All but the last add up to its level. */
enum tunable_part {
	TUNABLE_WARM,
	TUNABLE_COOL,
	TUNABLE_LEVEL,	/* of what has a temperature */
	TUNABLE_MIREDS, /* that level, times the temperature as a share of TUNABLE_MAX_MIREDS */
};

#define TUNABLE_MAX_MIREDS (1000000.0 / WARMEST_KELVIN)

/* Rounds a level to a byte, but never a lit one to 0. */
unsigned level_to_byte(unsigned level);

/* Returns a level with the share `clear` of the one beneath it added. */
static inline uint16_t level_over(uint16_t level, uint16_t clear, uint16_t beneath)
{
	const uint32_t sum = level + ((uint32_t)beneath * clear + FULL_LEVEL / 2) / FULL_LEVEL;

	return (uint16_t)(sum < FULL_LEVEL ? sum : FULL_LEVEL);
}

/* Reads a level or a colour, such as 40%, ff8800, orange or 2700K, or refuses it with a hint. */
int color_parse(const char *text, struct color *color, struct error *error);
/* Rounds a colour as every typed one is, so that `get` prints it exactly. */
struct color color_in_whole_bytes(struct color color);
/* Makes a colour of a hue in turns, and a saturation and value from 0 to 1. */
struct color color_from_hsv(double hue, double saturation, double value);
/* Makes the colour of a temperature, at full level. */
struct color color_from_kelvin(double kelvin);

/* Appends a tidy list of values, up to the first that is refused. */
int palette_parse(struct palette *palette, const char *list, struct error *error);
/*
 * Makes one colour of each run that is meant so on pixels of this width. `blends` says that the
 * effect needs several colours.
 */
void palette_settle(struct palette *palette, unsigned width, bool blends);
/* Reads a key's one value, which may be several words. */
int palette_parse_one(const char *key, const char *text, struct color *color, struct error *error);
void palette_free(struct palette *palette);

/* Returns the value that shows a colour on a pixel of `width` channels. */
struct pixel_value pixel_value_of(struct color color, unsigned width);
/* Returns a value of width 3 as 0xRRGGBB. */
uint32_t pixel_value_rgb(struct pixel_value value);
/* Mixes from `a` at share 0 to `b` at 1. Levels come before gamma, so even steps look even. */
struct pixel_value pixel_value_mix(struct pixel_value a, struct pixel_value b, double share);
/* Dims a pixel's value. A lit pixel stays lit and keeps its hue, unless `share` is 0. */
struct pixel_value pixel_value_scale(struct pixel_value value, double share);

struct color_name {
	const char *name;
	uint32_t rgb;
	uint32_t kelvin; /* in the place of `rgb`, or 0 */
};

/* The named colours of CSS, and those of lamps. A NULL name ends the table. */
extern const struct color_name color_names[];
/* Returns the colour that has this name, whatever parts its words, or NULL. */
const struct color_name *color_find_name(const char *text);
