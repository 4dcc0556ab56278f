/* `render`: plays a scene in virtual time, and draws it as an SVG picture. */
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/render/sheet.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "layers/mask.h"
#include "util/clock.h"
#include "util/text.h"

#define VERB "verbose play"
#define MAX_LINKS 16 /* of `then`, which may go round for ever */
#define MAX_CYCLES 20

/* Plays the scene from the show's epoch, which is the left edge of the picture. */
static int restart(struct app *app, struct sheet *sheet, bool warns)
{
	struct standalone *standalone = app->standalone;
	struct show *show = standalone->show;
	struct answer answer;
	CLEANUP(text_free) char *line = line_of(VERB, app->words + 1, NULL);

	if (!line)
		return out_of_memory(&app->error);
	text_copy(sheet->title, sizeof(sheet->title), line + strlen(VERB " "));
	stack_clear(&show->stack);
	request_run(show, &standalone->session, line, show->ticks.epoch, &answer);
	if (answer.result < 0)
		app->error = answer.error;
	else if (warns)
		print_advice(answer.data, "ledctl: warning: ");
	json_decref(answer.data);
	return answer.result;
}

/* Gives a row to each pixel that has a channel which is not yet `seen`. */
static void add_rows(struct sheet *sheet, const struct target *target, struct mask *seen)
{
	for (size_t i = 0; i < target->count; i++) {
		const struct target pixel = {.pixels = &target->pixels[i], .count = 1};

		if (!mask_has_all(seen, &pixel))
			sheet->rows[sheet->row_count++].pixel = target->pixels[i];
		mask_add_target(seen, &pixel);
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

/* Finds the sheet's pixels, length and cycle, by going from each layer's end to the next. */
static void measure(struct show *show, struct sheet *sheet)
{
	const uint64_t start = show->ticks.epoch;
	struct mask seen = {0};
	uint64_t end = start;

	for (unsigned link = 0; link < MAX_LINKS && show->stack.count > 0; link++) {
		uint64_t next = NEVER;

		for (size_t i = 0; i < show->stack.count; i++) {
			const struct layer *layer = stack_at(&show->stack, i);
			const uint64_t own = drawn_until(layer);
			const bool goes_on =
				own != layer->end &&
				layer_effect_change(layer, layer_time(layer, own)) != NEVER;

			add_rows(sheet, &layer->target, &seen);
			if (own == layer->end)
				next = earlier(next, own);
			if (own <= end)
				continue;
			end = own;
			sheet->cycle = goes_on ? layer->params.period : 0;
		}
		if (next == NEVER)
			break;
		show_tick(show, next);
	}
	sheet->length = end > start ? end - start : SECOND;
}

static void sample(struct show *show, const struct sheet *sheet)
{
	const uint64_t start = show->ticks.epoch;
	const size_t columns = sheet->column_count;

	for (size_t column = 0; column < columns; column++) {
		const uint64_t time = start + sheet->length * (2 * column + 1) / columns / 2;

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

/* The caller frees the sheet's rows and colours in any case. */
static int draw(struct app *app, struct sheet *sheet, enum movie_shape shape)
{
	struct standalone *standalone = app->standalone;
	struct show *show = standalone->show;

	/* The picture is the same whatever the chips show, and whenever it is made. */
	show->offload.policy = OFFLOAD_NEVER;
	show->stack.wall_offset = -show->ticks.epoch;
	kept_forget(show, NO_DEVICE);
	sheet->rows = calloc(show->stack.canvas.channels + 1, sizeof(*sheet->rows));

	int result = sheet->rows ? restart(app, sheet, true) : out_of_memory(&app->error);

	if (result < 0)
		return result;
	measure(show, sheet);
	for (struct sheet_row *row = sheet->rows; row < sheet->rows + sheet->row_count; row++)
		pixel_name(show->config, standalone->session.selected, &row->pixel, row->name);
	sheet->column_count =
		app->options.animate ? movie_column_count(sheet->length) : CHART_COLUMNS;
	sheet->colors = calloc(sheet->row_count * sheet->column_count + 1, sizeof(*sheet->colors));
	result = sheet->colors ? restart(app, sheet, false) : out_of_memory(&app->error);
	if (result < 0)
		return result;
	sample(show, sheet);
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
	struct sheet sheet = {0};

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
	result = draw(app, &sheet, (enum movie_shape)shape);
	free(sheet.colors);
	free(sheet.rows);
	return result;
}
