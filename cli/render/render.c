/* `render`: plays a scene in virtual time, and draws it as an SVG picture. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/render/sheet.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "util/clock.h"
#include "util/text.h"

#define VERB "verbose play"
#define MAX_LINKS 16 /* of `then`, which may go round for ever */
#define MAX_CYCLES 20

struct rendering {
	struct app *app;
	struct standalone *standalone;
	uint64_t start;
	struct sheet sheet;
};

static int restart(struct rendering *self, bool warns)
{
	struct app *app = self->app;
	struct standalone *standalone = self->standalone;
	struct answer answer;
	CLEANUP(text_free) char *line = line_of(VERB, app->words + 1, NULL);

	if (!line)
		return out_of_memory(&app->error);
	text_copy(self->sheet.title, sizeof(self->sheet.title), line + strlen(VERB " "));
	stack_clear(&standalone->show->stack);
	request_run(standalone->show, &standalone->session, line, self->start, &answer);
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
		pixel_name(self->standalone->show->config, self->standalone->session.selected,
			   pixel, row->name);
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

static int draw(struct rendering *self, enum movie_shape shape)
{
	struct app *app = self->app;
	struct sheet *sheet = &self->sheet;
	int result = restart(self, true);

	if (result < 0)
		return result;
	measure(self);
	sheet->column_count =
		app->options.animate ? movie_column_count(sheet->length) : CHART_COLUMNS;
	sheet->colors = calloc(sheet->row_count * sheet->column_count + 1, sizeof(*sheet->colors));
	result = sheet->colors ? restart(self, false) : out_of_memory(&app->error);
	if (result < 0)
		return result;
	sample(self);
	warn_of_other_format(app->options.output);

	FILE *svg = output_open(app);

	if (!svg)
		return -EINVAL;
	if (app->options.animate)
		movie_write(svg, sheet, shape);
	else
		result = chart_write(svg, sheet);
	return result < 0 ? out_of_memory(&app->error) : output_close(app, svg);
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
	struct show *show = standalone->show;
	struct sheet_row *rows = calloc(show->stack.canvas.channels + 1, sizeof(*rows));
	struct rendering rendering = {app, standalone, show->ticks.epoch, {.rows = rows}};

	/* The picture is the same whatever the chips show, and whenever it is made. */
	show->offload.policy = OFFLOAD_NEVER;
	show->stack.wall_offset = -show->ticks.epoch;
	kept_forget(show, NO_DEVICE);
	result = rows ? draw(&rendering, (enum movie_shape)shape) : out_of_memory(&app->error);
	free(rendering.sheet.colors);
	free(rows);
	return result;
}
