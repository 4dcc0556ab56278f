/* How the channels of one pixel are wired. */
#pragma once

#include <stdint.h>

#include "util/error.h"

struct order {
	char name[5];	     /* "grb", "rgbw" or "mono" */
	uint8_t width;	     /* channels in a pixel */
	uint8_t position[4]; /* where red, green, blue and white stand among them */
};

/* Reads an order such as "grb", "rgbw" or "mono", and refuses any other word. */
int order_parse(const char *text, struct order *order, struct error *error);
