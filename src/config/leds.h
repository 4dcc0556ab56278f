/* What the LEDs of a pixel are: the keys `balance` and `white` of a light, and a device's gamma. */
#pragma once

#include "config/sections.h"
#include "util/order.h"

struct config;
struct light;

/* Each array is in the order of the pixel's channels, not of the wiring. */
struct leds {
	uint8_t kind[4];    /* of enum led_kind */
	uint16_t cut[4];    /* the share of its level that the balance takes from each */
	uint16_t kelvin[2]; /* of a warm and a cool LED */
	uint16_t tint[3];   /* what a white LED lacks of red, green and blue, as levels */
	uint16_t gamma;	    /* in thousandths */
};

/* Reads `balance` and `white` into a light that has its order. */
void leds_read(struct light *light, const struct section *section, struct diagnostics *diagnostics);
/* Describes the LEDs on a pixel's channels. `light` is NULL for one of a device's own pixels. */
struct leds leds_describe(const struct config *config, const struct light *light,
			  const struct order *order, const uint16_t *channels);
/* Adds a warning for each device whose `white-balance` falls on other colours in each pixel. */
void leds_check(const struct config *config, struct diagnostics *warnings);
