/* `render`: plays a scene in virtual time, and draws it as an SVG picture. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/backend/connect.h"
#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/render/sheet.h"
#include "cli/standalone/backend.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "layers/switch.h"
#include "util/clock.h"
#include "util/text.h"

#define VERB "verbose play"
#define MAX_LINKS 16 /* of `then`, which may go round for ever */
#define MAX_CYCLES 20

struct rendering {
	struct app *app;
	struct standalone *standalone;
	const char *request;
	uint64_t start;
	int shape; /* an enum movie_shape, if it is to be animated */
	struct sheet sheet;
};

static int restart(const struct rendering *self, bool warns)
{
	struct app *app = self->app;
	struct standalone *standalone = self->standalone;
	struct answer answer;
	char *line = strdup(self->request);

	if (!line)
		return out_of_memory(&app->error);
	stack_clear(&standalone->show->stack,
		    canvas_mark_device(&standalone->show->stack.canvas, NO_DEVICE),
		    STARTUP_PRIORITY);
	request_run(standalone->show, &standalone->client.session, line, self->start, &answer);
	free(line);
	if (answer.result < 0)
		app->error = answer.error;
	if (warns && answer.result == 0)
		print_advice(answer.data, "ledctl: warning: ");
	json_decref(answer.data);
	return answer.result;
}

static void add_rows(struct rendering *self, const struct layer *layer, bool *seen)
{
	for (size_t i = 0; i < layer->target.count; i++) {
		const struct pixel *pixel = &layer->target.pixels[i];
		bool is_new = false;

		for (unsigned part = 0; part < pixel->width; part++) {
			if (pixel->channel[part] != NO_CHANNEL && !seen[pixel->channel[part]])
				is_new = seen[pixel->channel[part]] = true;
		}
		if (!is_new)
			continue;

		struct sheet_row *row = &self->sheet.rows[self->sheet.row_count++];

		row->pixel = *pixel;
		pixel_name(self->standalone->show->config,
			   self->standalone->client.session.selected, pixel, row->name);
	}
}

/* Returns until when a layer is drawn: to its end, or for two cycles of what never ends. */
static uint64_t drawn_until(const struct layer *layer)
{
	const uint64_t cycle = layer->params.period;
	const uint64_t all_begun = layer->start + motion_lag(&layer->params, layer->target.count);
	const bool moves = layer_effect_change(layer, 0) != NEVER;

	if (layer->end == NEVER)
		return all_begun + layer->params.fade + (moves ? 2 * cycle : SECOND);
	return moves ? earlier(layer->end, all_begun + MAX_CYCLES * cycle) : layer->end;
}

static void measure(struct rendering *self)
{
	struct show *show = self->standalone->show;
	bool seen[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};
	uint64_t end = self->start;

	for (unsigned link = 0; link < MAX_LINKS && show->stack.count > 0; link++) {
		uint64_t next = NEVER;

		for (size_t i = 0; i < show->stack.count; i++) {
			const struct layer *layer = stack_at(&show->stack, i);
			const uint64_t own = drawn_until(layer);
			const bool goes_on =
				own != layer->end &&
				layer_effect_change(layer, layer_time(layer, own)) != NEVER;

			add_rows(self, layer, seen);
			if (own == layer->end)
				next = earlier(next, own);
			if (own <= end)
				continue;
			end = own;
			self->sheet.cycle = goes_on ? layer->params.period : 0;
		}
		if (next == NEVER)
			break;
		show_tick(show, next);
	}
	self->sheet.length = end > self->start ? end - self->start : SECOND;
}

static void sample(const struct rendering *self)
{
	const struct sheet *sheet = &self->sheet;
	const size_t columns = sheet->column_count;
	struct show *show = self->standalone->show;

	for (size_t column = 0; column < columns; column++) {
		const uint64_t time = self->start + sheet->length * (2 * column + 1) / columns / 2;

		/* Each end gets its own tick, however long a column is. */
		for (uint64_t end = 0; (end = show_next_end(show)) <= time;)
			show_tick(show, end);
		show_tick(show, time);
		for (size_t row = 0; row < sheet->row_count; row++) {
			const struct pixel *pixel = &sheet->rows[row].pixel;
			const struct pixel_value levels = pixel_unbalance(
				pixel, pixel_read(pixel, show->stack.canvas.levels));

			sheet->colors[row * columns + column] = pixel_rgb(pixel, levels);
		}
	}
}

static int write_sheet(const struct rendering *self, const char *path)
{
	struct error *error = &self->app->error;
	const bool to_stdout = strcmp(path, "-") == 0;
	FILE *svg = to_stdout ? stdout : fopen(path, "we");
	bool failed = false;

	if (!svg)
		return refuse(error, "cannot write %s: %s", path, strerror(errno));
	if (self->app->options.animate)
		movie_write(svg, &self->sheet, (enum movie_shape)self->shape);
	else
		failed = chart_write(svg, &self->sheet) < 0;
	failed |= ferror(svg) != 0;
	if ((!to_stdout && fclose(svg) != 0) || failed)
		return fail(error, EIO, "cannot write %s: %s", path, strerror(errno));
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

static int draw(struct rendering *self)
{
	struct app *app = self->app;
	struct sheet *sheet = &self->sheet;
	int result = restart(self, true);

	if (result < 0)
		return result;
	measure(self);
	sheet->title = self->request + strlen(VERB " ");
	sheet->column_count =
		app->options.animate ? movie_column_count(sheet->length) : CHART_COLUMNS;
	sheet->colors = calloc(sheet->row_count * sheet->column_count + 1, sizeof(*sheet->colors));
	result = sheet->colors ? restart(self, false) : out_of_memory(&app->error);
	if (result < 0)
		return result;
	sample(self);
	warn_of_other_format(app->options.output);
	return write_sheet(self, app->options.output);
}

int command_render(struct app *app)
{
	static const char *const shapes[] = {[MOVIE_RING] = "ring", [MOVIE_ROW] = "row", NULL};
	const char *animate = app->options.animate;
	const int shape = animate ? parse_choice("--animate", animate, shapes, &app->error) : 0;

	if (shape < 0)
		return shape;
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
	standalone->show->stack.wall_offset = -standalone->show->ticks.epoch;

	char *request = line_of(VERB, app->words + 1, NULL);
	struct sheet_row *rows = calloc(standalone->show->stack.canvas.channels + 1, sizeof(*rows));
	struct rendering rendering = {
		.app = app,
		.standalone = standalone,
		.request = request,
		.start = standalone->show->ticks.epoch,
		.shape = shape,
		.sheet.rows = rows,
	};

	standalone->show->stack.canvas.has_base = false;
	switch_forget(&standalone->show->stack, NO_DEVICE);
	result = request && rows ? draw(&rendering) : out_of_memory(&app->error);
	free(rendering.sheet.colors);
	free(rows);
	free(request);
	return result;
}
