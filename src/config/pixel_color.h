/*
 * Between a colour and the levels of the LEDs that a pixel has. Light adds up and levels do not,
 * so this is worked out through the device's gamma.
 */
#pragma once

#include "config/target.h"

#define PIXEL_TEXT_SIZE 12

/* Returns the width that effects and pixel_value_of() work in for this pixel. */
unsigned pixel_effect_width(const struct pixel *pixel);
/* Returns the levels of the pixel's LEDs that show an effect's value, before the balance. */
struct pixel_value pixel_levels(const struct pixel *pixel, struct pixel_value value);
/* Does the same for a colour. */
struct pixel_value pixel_levels_of(const struct pixel *pixel, struct color color);

/* Applies the balance of the pixel's light to its levels, or takes it out again. */
struct pixel_value pixel_balance(const struct pixel *pixel, struct pixel_value levels);
struct pixel_value pixel_unbalance(const struct pixel *pixel, struct pixel_value levels);
/* Returns the balanced levels at `share` of a fade between two such sets of levels. */
struct pixel_value pixel_fade(const struct pixel *pixel, struct pixel_value from,
			      struct pixel_value to, double share);

/* Returns the colour that the eye would see, as 0xRRGGBB, for levels before the balance. */
uint32_t pixel_rgb(const struct pixel *pixel, struct pixel_value levels);
/* Returns the temperature that a warm and a cool LED mix to at these levels, and else 0. */
uint32_t pixel_mix_kelvin(const struct pixel *pixel, struct pixel_value levels);
/* Returns the level of the strongest part of the colour that the eye would see. */
uint16_t pixel_color_level(const struct pixel *pixel, struct pixel_value levels);
/* Writes the word that a user would type for such levels: "128", "ff8800" or "2700K". */
void pixel_format(const struct pixel *pixel, struct pixel_value levels, char text[PIXEL_TEXT_SIZE]);
/* Writes the eight hex digits that give each LED its level. */
void pixel_spell_out(const struct pixel *pixel, struct pixel_value levels,
		     char text[PIXEL_TEXT_SIZE]);
/* Returns what LED number `part` of the pixel is, such as "red", or NULL for a single LED. */
const char *pixel_led_name(const struct pixel *pixel, unsigned part);
