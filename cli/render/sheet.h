/* A scene's colours over time, and the SVG pictures that are made of them. */
#pragma once

#include <stdio.h>

#include "config/target.h"

#define CHART_COLUMNS 240
#define LETTER_WIDTH 7 /* in the font of svg_open() */

struct sheet_row {
	struct pixel pixel;
	char name[PIXEL_NAME_SIZE];
};

/* A row for each pixel, and columns that are evenly spread over `length`. */
struct sheet {
	char title[256];
	uint64_t length;
	uint64_t cycle; /* the last part of `length`, which the scene then repeats; or 0 */
	struct sheet_row *rows;
	size_t row_count;
	size_t column_count;
	uint32_t *colors; /* 0xRRGGBB, row after row */
};

enum movie_shape {
	MOVIE_RING,
	MOVIE_ROW,
};

/* Writes the start of a picture, with its ground. `style` has further attributes. */
void svg_open(FILE *svg, size_t width, size_t height, const char *style);
void svg_text(FILE *svg, size_t x, size_t y, const char *anchor, const char *text);

/* Writes a still picture of CHART_COLUMNS columns. Fails only for want of memory. */
int chart_write(FILE *svg, const struct sheet *sheet);
/* Returns how many columns a movie of this length needs. */
size_t movie_column_count(uint64_t length);
/* Writes a picture of the pixels that plays by itself. */
void movie_write(FILE *svg, const struct sheet *sheet, enum movie_shape shape);
