/* `render`: a scene as an SVG picture, with a row for each pixel and time running to the right. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/backend/connect.h"
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/standalone/backend.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "layers/switch.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

#define VERB "verbose play"
#define COLUMNS 240
#define COLUMN_WIDTH 3
#define ROW_HEIGHT 14
#define TOP_MARGIN 32
#define MARGIN 12
#define AXIS_HEIGHT 30
#define LETTER_WIDTH 7
#define MAX_LINKS 16 /* of `then`, which may go round for ever */
#define MAX_CYCLES 20

/* A stretch of one row in one colour. */
struct run {
	uint32_t color;
	uint32_t row;
	uint32_t first;
	uint32_t length;
};

struct sheet {
	struct app *app;
	struct standalone *standalone;
	const char *request;
	uint64_t start;
	uint64_t length;
	struct pixel *rows;
	size_t row_count;
	struct run *runs; /* room for COLUMNS in each row */
	size_t run_count;
};

static int restart(const struct sheet *sheet, bool warns)
{
	struct app *app = sheet->app;
	struct standalone *standalone = sheet->standalone;
	struct answer answer;
	char *line = strdup(sheet->request);

	if (!line)
		return out_of_memory(&app->error);
	stack_clear(&standalone->show->stack,
		    canvas_mark_device(&standalone->show->stack.canvas, NO_DEVICE),
		    STARTUP_PRIORITY);
	request_run(standalone->show, &standalone->client.session, line, sheet->start, &answer);
	free(line);
	if (answer.result < 0)
		app->error = answer.error;
	if (warns && answer.result == 0)
		print_advice(answer.data, "ledctl: warning: ");
	json_decref(answer.data);
	return answer.result;
}

static void add_rows(struct sheet *sheet, const struct layer *layer, bool *seen)
{
	for (size_t i = 0; i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		bool is_new = false;

		for (unsigned part = 0; part < pixel->width; part++) {
			if (pixel->channel[part] != NO_CHANNEL && !seen[pixel->channel[part]])
				is_new = seen[pixel->channel[part]] = true;
		}
		if (is_new)
			sheet->rows[sheet->row_count++] = *pixel;
	}
}

/* The picture runs to the scene's end, or for two cycles of what never ends. */
static void measure(struct sheet *sheet)
{
	struct show *show = sheet->standalone->show;
	bool seen[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};
	uint64_t end = sheet->start;

	for (unsigned link = 0; link < MAX_LINKS && show->stack.count > 0; link++) {
		uint64_t next = NEVER;

		for (size_t i = 0; i < show->stack.count; i++) {
			const struct layer *layer = stack_at(&show->stack, i);
			const uint64_t cycle = layer->params.period;
			const bool moves =
				layer->params.effect->next_change(&layer->params, 0) != NEVER;
			uint64_t own = layer->end;

			if (own == NEVER)
				own = layer->start + layer->params.fade +
				      (moves ? 2 * cycle : SECOND);
			else if (moves && own - layer->start > MAX_CYCLES * cycle)
				own = layer->start + MAX_CYCLES * cycle;
			else
				next = earlier(next, own);
			add_rows(sheet, layer, seen);
			end = own > end ? own : end;
		}
		if (next == NEVER)
			break;
		show_tick(show, next);
	}
	sheet->length = end > sheet->start ? end - sheet->start : SECOND;
}

static void sample(const struct sheet *sheet)
{
	struct show *show = sheet->standalone->show;

	for (size_t column = 0; column < COLUMNS; column++) {
		const uint64_t time = sheet->start + sheet->length * (2 * column + 1) / COLUMNS / 2;

		/* Each end gets its own tick, however long a column is. */
		for (uint64_t end = 0; (end = show_next_end(show)) <= time;)
			show_tick(show, end);
		show_tick(show, time);
		for (size_t row = 0; row < sheet->row_count; row++) {
			const struct pixel *pixel = &sheet->rows[row];
			const struct pixel_value levels = pixel_unbalance(
				pixel, pixel_read(pixel, show->stack.canvas.levels));

			sheet->runs[row * COLUMNS + column] = (struct run){
				pixel_rgb(pixel, levels), (uint32_t)row, (uint32_t)column, 1};
		}
	}
}

static int compare_runs(const void *first, const void *second)
{
	const struct run *a = first;
	const struct run *b = second;

	if (a->color != b->color)
		return a->color < b->color ? -1 : 1;
	if (a->row != b->row)
		return a->row < b->row ? -1 : 1;
	return a->first < b->first ? -1 : 1;
}

/* One path for each colour keeps the file small. */
static void join_runs(struct sheet *sheet)
{
	const size_t count = sheet->row_count * COLUMNS;
	struct run *last = NULL;

	qsort(sheet->runs, count, sizeof(*sheet->runs), compare_runs);
	for (size_t i = 0; i < count; i++) {
		const struct run run = sheet->runs[i];

		if (last && last->color == run.color && last->row == run.row &&
		    last->first + last->length == run.first) {
			last->length++;
		} else {
			last = &sheet->runs[sheet->run_count++];
			*last = run;
		}
	}
}

static void put_text(FILE *svg, size_t x, size_t y, const char *anchor, const char *text)
{
	char clean[256];

	text_copy(clean, sizeof(clean), text);
	text_sanitize(clean);
	fprintf(svg, "<text x=\"%zu\" y=\"%zu\" text-anchor=\"%s\">", x, y, anchor);
	for (const char *c = clean; *c; c++) {
		/* U+FFFE and U+FFFF are valid UTF-8, but XML has no way to write them. */
		if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0) {
			fputc('?', svg);
			c += 2;
		} else if (strchr("<>&\"'", *c)) {
			fprintf(svg, "&#%d;", *c);
		} else {
			fputc(*c, svg);
		}
	}
	fputs("</text>\n", svg);
}

static void put_runs(FILE *svg, const struct sheet *sheet, size_t left)
{
	for (size_t i = 0; i < sheet->run_count; i++) {
		const struct run *run = &sheet->runs[i];
		const unsigned width = run->length * COLUMN_WIDTH;

		if (i == 0 || run[-1].color != run->color)
			fprintf(svg, "<path fill=\"#%06x\" d=\"", (unsigned)run->color);
		fprintf(svg, "M%zu %uh%uv%dh-%uz", left + (size_t)run->first * COLUMN_WIDTH,
			TOP_MARGIN + (unsigned)run->row * ROW_HEIGHT, width, ROW_HEIGHT - 1, width);
		if (i + 1 == sheet->run_count || run[1].color != run->color)
			fputs("\"/>\n", svg);
	}
}

static void put_axis(FILE *svg, uint64_t length, size_t left, size_t y)
{
	const bool in_minutes = length >= 600 * SECOND;
	const uint64_t unit = in_minutes ? 60 * SECOND : SECOND;
	uint64_t step = 1; /* in thousandths of the unit: 1, 2, 5, 10, 20... */
	char label[32];

	for (unsigned i = 0; step * unit / 1000 * 8 < length; i++)
		step = i % 3 == 1 ? step * 5 / 2 : step * 2;
	for (uint64_t at = 0; at * unit / 1000 <= length; at += step) {
		format_quantity(label, sizeof(label), at, 1000, in_minutes ? "min" : "s");
		put_text(svg, left + (size_t)(at * unit / 1000 * COLUMNS * COLUMN_WIDTH / length),
			 y, "middle", label);
	}
}

static void put_sheet(FILE *svg, const struct sheet *sheet)
{
	const struct standalone *standalone = sheet->standalone;
	const size_t bottom = TOP_MARGIN + sheet->row_count * ROW_HEIGHT;
	char name[PIXEL_NAME_SIZE];
	size_t left = 0;

	for (size_t row = 0; row < sheet->row_count; row++) {
		pixel_name(standalone->show->config, standalone->client.session.selected,
			   &sheet->rows[row], name);
		if (MARGIN + (strlen(name) + 1) * LETTER_WIDTH > left)
			left = MARGIN + (strlen(name) + 1) * LETTER_WIDTH;
	}

	const size_t width = left + (size_t)COLUMNS * COLUMN_WIDTH + (size_t)3 * MARGIN;

	fprintf(svg,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%zu\" "
		"viewBox=\"0 0 %zu %zu\" font-family=\"monospace\" font-size=\"11\" fill=\"#bbb\" "
		"shape-rendering=\"crispEdges\">\n<rect width=\"100%%\" height=\"100%%\" "
		"fill=\"#222\"/>\n",
		width, bottom + AXIS_HEIGHT, width, bottom + AXIS_HEIGHT);
	put_text(svg, left, TOP_MARGIN - MARGIN, "start", sheet->request + strlen(VERB " "));
	for (size_t row = 0; row < sheet->row_count; row++) {
		const size_t y = TOP_MARGIN + row * ROW_HEIGHT;

		pixel_name(standalone->show->config, standalone->client.session.selected,
			   &sheet->rows[row], name);
		put_text(svg, left - LETTER_WIDTH, y + ROW_HEIGHT - 4, "end", name);
	}
	put_runs(svg, sheet, left);
	put_axis(svg, sheet->length, left, bottom + ROW_HEIGHT + 2);
	fputs("</svg>\n", svg);
}

static int write_sheet(const struct sheet *sheet, const char *path)
{
	const bool to_stdout = strcmp(path, "-") == 0;
	FILE *svg = to_stdout ? stdout : fopen(path, "we");

	if (!svg)
		return refuse(&sheet->app->error, "cannot write %s: %s", path, strerror(errno));
	put_sheet(svg, sheet);

	const bool failed = ferror(svg);

	if ((!to_stdout && fclose(svg) != 0) || failed)
		return fail(&sheet->app->error, EIO, "cannot write %s: %s", path, strerror(errno));
	return 0;
}

static void warn_of_other_format(const char *path)
{
	static const char *const endings[] = {".png",  ".jpg", ".jpeg", ".gif", ".bmp",
					      ".webp", ".tif", ".tiff", ".pdf", ".eps"};
	const char *dot = strrchr(path, '.');
	struct error warning;

	for (size_t i = 0; dot && i < ARRAY_SIZE(endings); i++) {
		if (!same_word(dot, endings[i]))
			continue;
		error_set(&warning, "render writes SVG, whatever the name; did you mean %.*s.svg?",
			  (int)(dot - path), path);
		fprintf(stderr, "ledctl: warning: %s\n", warning.text);
	}
}

static int draw(struct sheet *sheet)
{
	struct app *app = sheet->app;
	int result = restart(sheet, true);

	if (result < 0)
		return result;
	measure(sheet);
	sheet->runs = calloc(sheet->row_count * COLUMNS + 1, sizeof(*sheet->runs));
	result = sheet->runs ? restart(sheet, false) : out_of_memory(&app->error);
	if (result < 0)
		return result;
	sample(sheet);
	join_runs(sheet);
	warn_of_other_format(app->options.output);
	return write_sheet(sheet, app->options.output);
}

int command_render(struct app *app)
{
	if (!app->options.output)
		return refuse(&app->error, "render needs a file to write: -o FILE.svg");
	app_adopt_ledd_files(app);
	/* No chip is opened; this only brings the ring in where there is no device. */
	app->options.simulate = true;

	int result = standalone_start(app);

	if (result < 0)
		return result;

	struct standalone *standalone = app->backend_state;

	/* The picture is the same whatever the chips, and whenever it is made. */
	standalone->show->offload.policy = OFFLOAD_NEVER;
	standalone->show->wall_offset = -standalone->show->ticks.epoch;

	char *request = app_line(app, VERB, 1);
	struct sheet sheet = {
		.app = app,
		.standalone = standalone,
		.request = request,
		.start = standalone->show->ticks.epoch,
		.rows = calloc(standalone->show->stack.canvas.channels + 1, sizeof(*sheet.rows)),
	};

	standalone->show->stack.canvas.has_base = false;
	switch_forget(&standalone->show->stack, NO_DEVICE);
	result = request && sheet.rows ? draw(&sheet) : out_of_memory(&app->error);
	free(sheet.runs);
	free(sheet.rows);
	free(request);
	return result;
}
