/* How the channels of one pixel are wired. */
#pragma once

#include <stdint.h>

#include "util/error.h"

enum led_kind {
	LED_RED,
	LED_GREEN,
	LED_BLUE,
	LED_WHITE,
	LED_WARM,
	LED_COOL
};

struct order {
	char name[5];	     /* "grb", "rgbw", "wc" or "mono" */
	uint8_t width;	     /* channels in a pixel */
	uint8_t kind[4];     /* the LEDs that it has, in the order of enum led_kind */
	uint8_t position[4]; /* where each of those stands among the channels */
};

/* Reads an order such as "grb", "rgbw", "rg", "wc" or "mono", and refuses any other word. */
int order_parse(const char *text, struct order *order, struct error *error);
