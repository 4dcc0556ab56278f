/* A scene as a still picture, with a row for each pixel and time running to the right. */
#include <stdlib.h>
#include <string.h>

#include "cli/render/sheet.h"
#include "util/clock.h"
#include "util/number.h"

#define COLUMN_WIDTH 3
#define ROW_HEIGHT 14
#define TOP_MARGIN 32
#define MARGIN 12
#define AXIS_HEIGHT 30

/* A stretch of one row in one colour. */
struct run {
	uint32_t color;
	uint32_t start; /* an index of the sheet's colours */
	uint32_t length;
};

static int compare_runs(const void *first, const void *second)
{
	const struct run *a = first;
	const struct run *b = second;

	if (a->color != b->color)
		return a->color < b->color ? -1 : 1;
	return a->start < b->start ? -1 : 1;
}

/* Returns their number. They are sorted, since one path for each colour keeps the file small. */
static size_t find_runs(const struct sheet *sheet, struct run *runs)
{
	size_t count = 0;

	for (uint32_t i = 0; i < sheet->row_count * CHART_COLUMNS; i++) {
		if (i % CHART_COLUMNS && sheet->colors[i] == sheet->colors[i - 1])
			runs[count - 1].length++;
		else
			runs[count++] = (struct run){sheet->colors[i], i, 1};
	}
	qsort(runs, count, sizeof(*runs), compare_runs);
	return count;
}

static void put_runs(FILE *svg, const struct run *runs, size_t count, size_t left)
{
	for (size_t i = 0; i < count; i++) {
		const struct run *run = &runs[i];
		const size_t x = left + (size_t)run->start % CHART_COLUMNS * COLUMN_WIDTH;
		const unsigned y = TOP_MARGIN + run->start / CHART_COLUMNS * ROW_HEIGHT;
		const unsigned width = run->length * COLUMN_WIDTH;

		if (i == 0 || run[-1].color != run->color)
			fprintf(svg, "<path fill=\"#%06x\" d=\"", (unsigned)run->color);
		fprintf(svg, "M%zu %uh%uv%dh-%uz", x, y, width, ROW_HEIGHT - 1, width);
		if (i + 1 == count || run[1].color != run->color)
			fputs("\"/>\n", svg);
	}
}

static void put_axis(FILE *svg, uint64_t length, size_t left, size_t y)
{
	const bool in_minutes = length >= 600 * SECOND;
	const uint64_t unit = in_minutes ? 60 * SECOND : SECOND;
	uint64_t step = 1; /* in thousandths of the unit: 1, 2, 5, 10, 20... */

	for (unsigned i = 0; step * unit / 1000 * 8 < length; i++)
		step = i % 3 == 1 ? step * 5 / 2 : step * 2;
	for (uint64_t at = 0; at * unit / 1000 <= length; at += step)
		svg_text(svg,
			 left + (size_t)(at * unit / 1000 * CHART_COLUMNS * COLUMN_WIDTH / length),
			 y, "middle", quantity_of(at, 1000, in_minutes ? "min" : "s").text);
}

int chart_write(FILE *svg, const struct sheet *sheet)
{
	const size_t bottom = TOP_MARGIN + sheet->row_count * ROW_HEIGHT;
	struct run *runs = calloc(sheet->row_count * CHART_COLUMNS + 1, sizeof(*runs));
	size_t left = 0;

	if (!runs)
		return -ENOMEM;
	for (size_t row = 0; row < sheet->row_count; row++) {
		const size_t own = MARGIN + (strlen(sheet->rows[row].name) + 1) * LETTER_WIDTH;

		left = own > left ? own : left;
	}
	svg_open(svg, left + (size_t)CHART_COLUMNS * COLUMN_WIDTH + (size_t)3 * MARGIN,
		 bottom + AXIS_HEIGHT, "shape-rendering=\"crispEdges\"");
	svg_text(svg, left, TOP_MARGIN - MARGIN, "start", sheet->title);
	for (size_t row = 0; row < sheet->row_count; row++)
		svg_text(svg, left - LETTER_WIDTH, TOP_MARGIN + (row + 1) * ROW_HEIGHT - 4, "end",
			 sheet->rows[row].name);
	put_runs(svg, runs, find_runs(sheet, runs), left);
	put_axis(svg, sheet->length, left, bottom + ROW_HEIGHT + 2);
	fputs("</svg>\n", svg);
	free(runs);
	return 0;
}
