/* A scene as a picture that plays by SVG's own animation, which also runs where no script may. */
#include <math.h>
#include <string.h>

#include "cli/render/sheet.h"
#include "util/clock.h"

#define FRAME (20 * MILLISECOND)
#define MAX_FRAMES 3000
#define PITCH 40 /* from one pixel to the next */
#define DOT_RADIUS 13
#define LINE_PIXELS 24
#define TITLE_HEIGHT 24
#define MAX_TITLE_LETTERS 120

size_t movie_column_count(uint64_t length)
{
	return (size_t)earlier(length / FRAME + 1, MAX_FRAMES);
}

static bool changes_at(const uint32_t *colors, size_t frame)
{
	return frame == 0 || colors[frame] != colors[frame - 1];
}

/* Shows the colours in turn, from `start` until `end`, and with `repeats` again and again. */
static void put_frames(FILE *svg, const uint32_t *colors, size_t count, uint64_t start,
		       uint64_t end, bool repeats)
{
	if (count == 0)
		return;
	fprintf(svg,
		"<animate attributeName=\"fill\" calcMode=\"discrete\" begin=\"%.3fs\" "
		"dur=\"%.3fs\"%s values=\"",
		(double)start / SECOND, (double)(end - start) / SECOND,
		repeats ? " repeatCount=\"indefinite\"" : "");
	for (size_t i = 0; i < count; i++)
		if (changes_at(colors, i))
			fprintf(svg, "%s#%06x", i ? ";" : "", (unsigned)colors[i]);
	fputs("\" keyTimes=\"", svg);
	for (size_t i = 0; i < count; i++)
		if (changes_at(colors, i))
			fprintf(svg, "%s%.4f", i ? ";" : "", (double)i / (double)count);
	fputs("\"/>\n", svg);
}

/* A scene that ends, or comes to rest, plays again from its start. */
static void put_pixel(FILE *svg, const struct sheet *sheet, size_t row, double x, double y)
{
	const size_t count = sheet->column_count;
	const uint32_t *colors = &sheet->colors[row * count];
	const uint64_t lead_in = sheet->cycle ? sheet->length - sheet->cycle : 0;
	const size_t first =
		(size_t)earlier((lead_in * count + sheet->length / 2) / sheet->length, count - 1);

	/* A viewer that cannot animate shows this fill, and the first frame is often dark. */
	fprintf(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%d\" fill=\"#%06x\">\n", x, y, DOT_RADIUS,
		(unsigned)colors[count / 3]);
	put_frames(svg, colors, first, 0, lead_in, false);
	put_frames(svg, colors + first, count - first, lead_in, sheet->length, true);
	fputs("</circle>\n", svg);
}

void movie_write(FILE *svg, const struct sheet *sheet, enum movie_shape shape)
{
	const size_t count = sheet->row_count;
	const double radius = count > 1 ? PITCH / (2 * sin(M_PI / (double)count)) : 0;
	const size_t per_line = (size_t)earlier(count, LINE_PIXELS);
	const size_t across = shape == MOVIE_RING ? (size_t)(2 * radius) : (per_line - 1) * PITCH;
	const size_t down = shape == MOVIE_RING ? across : (count - 1) / LINE_PIXELS * PITCH;
	const size_t title = strnlen(sheet->title, MAX_TITLE_LETTERS) * LETTER_WIDTH;
	const size_t width = (title > across ? title : across) + (size_t)2 * PITCH;
	const size_t height = down + (size_t)2 * PITCH + TITLE_HEIGHT;
	const double left = (double)(width - across) / 2;

	svg_open(svg, width, height, "role=\"img\"");
	svg_text(svg, width / 2, height - TITLE_HEIGHT * 2 / 3, "middle", sheet->title);
	fputs("<g stroke=\"#444\">\n", svg);
	for (size_t i = 0; i < count; i++) {
		const double angle = 2 * M_PI * (double)i / (double)count;
		const size_t line = i / LINE_PIXELS;

		if (shape == MOVIE_RING)
			put_pixel(svg, sheet, i, left + radius * (1 + sin(angle)),
				  PITCH + radius * (1 - cos(angle)));
		else
			put_pixel(svg, sheet, i, left + (double)(i % LINE_PIXELS * PITCH),
				  (double)((line + 1) * PITCH));
	}
	fputs("</g>\n</svg>\n", svg);
}
