/* `watch`: the lights, live in the terminal. */
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "util/clock.h"
#include "util/number.h"

#define SWATCH_WIDTH 2
#define COLUMNS_PER_HEX 7
#define GAP "   "

#define FAINT "\033[2m"
#define BLACK_TEXT "\033[30m"
#define WHITE_TEXT "\033[97m"
#define PLAIN "\033[0m"
#define CLEAR_LINE_END "\033[K\n"
#define CLEAR_BELOW "\033[J"
/* A line that wrapped would throw out the count of lines to go back. */
#define NO_WRAP "\033[?7l"
#define WRAP "\033[?7h"

enum style {
	STYLE_PIPE,
	STYLE_HEX, /* a terminal under NO_COLOR */
	STYLE_COLOR,
};

struct screen {
	enum style style;
	size_t lines; /* of the last drawing */
	size_t max_lines;
	size_t width;
};

/* `digits` is the width of the pixel's number, or 0 for no number. */
static void draw_pixel(const struct screen *screen, const char *hex, size_t number, int digits)
{
	uint32_t rgb = 0;

	parse_hex(hex, 0xffffff, &rgb);

	const unsigned red = rgb >> 16;
	const unsigned green = rgb >> 8 & 0xff;
	const unsigned blue = rgb & 0xff;
	const bool is_bright = 3 * red + 6 * green + blue > 10 * 128;

	if (screen->style != STYLE_COLOR) {
		printf(" %06x", (unsigned)rgb);
		if (digits)
			printf("(%*zu)", digits, number);
		return;
	}
	if (rgb == 0)
		fputs(" " FAINT, stdout);
	else
		printf(" \033[48;2;%u;%u;%um%s", red, green, blue,
		       is_bright ? BLACK_TEXT : WHITE_TEXT);
	if (digits)
		printf("%*zu", digits < SWATCH_WIDTH ? SWATCH_WIDTH : digits, number);
	else
		fputs(rgb == 0 ? ".." : "  ", stdout);
	fputs(PLAIN, stdout);
}

static size_t pixel_width(const struct screen *screen, int digits)
{
	if (screen->style == STYLE_COLOR)
		return 1 + (size_t)(digits < SWATCH_WIDTH ? SWATCH_WIDTH : digits);
	return COLUMNS_PER_HEX + (digits ? (size_t)digits + strlen("()") : 0);
}

static void end_line(struct screen *screen)
{
	fputs(screen->style == STYLE_PIPE ? "\n" : CLEAR_LINE_END, stdout);
	screen->lines++;
}

/* Leaves its last line open, and gives the columns that it takes there. */
static size_t draw_light(struct screen *screen, const json_t *light, size_t name_width)
{
	const size_t count = count_at(light, "pixels");
	const int digits =
		screen->style != STYLE_PIPE && count > 1 ? snprintf(NULL, 0, "%zu", count) : 0;
	const size_t each = pixel_width(screen, digits);
	const char *name = text_at(light, "name");
	size_t column = name_width;

	printf("%s%*s", name, (int)(name_width - count_characters(name)), "");
	for_each_at (pixel, light, "pixels") {
		if (pixel_index > 0 && column + each >= screen->width) {
			if (screen->lines + 1 >= screen->max_lines)
				return column;
			end_line(screen);
			printf("%*s", (int)name_width, "");
			column = name_width;
		}
		draw_pixel(screen, json_string_value(pixel), pixel_index + 1, digits);
		column += each;
	}
	return column;
}

static void draw_lights(struct screen *screen, const json_t *showing)
{
	size_t name_width = 0;
	size_t column = 0;

	screen->lines = 0;
	for_each_at (light, showing, "lights")
		if (count_characters(text_at(light, "name")) > name_width)
			name_width = count_characters(text_at(light, "name"));
	for_each_at (light, showing, "lights") {
		if (screen->lines >= screen->max_lines)
			return;

		const json_t *next =
			json_array_get(json_object_get(showing, "lights"), light_index + 1);
		const size_t taken = draw_light(screen, light, name_width) + strlen(GAP);

		/* Single LEDs stand side by side, so that a whole front panel fits. */
		column += taken;
		if (screen->style != STYLE_PIPE && count_at(light, "pixels") == 1 &&
		    count_at(next, "pixels") == 1 && column + taken < screen->width) {
			fputs(GAP, stdout);
		} else {
			end_line(screen);
			column = 0;
		}
	}
}

/* What has scrolled off cannot be drawn over, so the drawing is cut to the window. */
static void draw_on_terminal(struct screen *screen, json_t *showing)
{
	json_t *layers = json_object_get(showing, "layers");
	const json_t *buses = json_object_get(showing, "buses");
	struct winsize size = {0};

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);

	const size_t height = (size.ws_row > 1 ? size.ws_row : 24) - 1U;
	const bool has_load = buses && 1 + json_array_size(buses) < height;
	const size_t load_lines = has_load ? 1 + json_array_size(buses) : 0;

	if (screen->lines)
		printf("\r\033[%zuA", screen->lines);
	fputs(NO_WRAP, stdout);
	screen->width = size.ws_col ? size.ws_col : 80;
	screen->max_lines = height - load_lines;
	draw_lights(screen, showing);
	while (screen->lines + json_array_size(layers) > screen->max_lines)
		json_array_remove(layers, json_array_size(layers) - 1);
	print_layers(showing, CLEAR_LINE_END);
	if (has_load)
		print_load(showing, CLEAR_LINE_END);
	screen->lines += json_array_size(layers) + load_lines;
	fputs(CLEAR_BELOW WRAP, stdout);
}

static int draw(struct app *app, void *context, json_t *showing)
{
	struct screen *screen = context;

	if (app->options.json)
		print_json(json_incref(showing));
	else if (screen->style == STYLE_PIPE)
		draw_lights(screen, showing);
	else
		draw_on_terminal(screen, showing);

	const int result = output_flush(app);

	/* A reader such as head has had what it wanted, so there is nothing to tell. */
	return result == -EPIPE ? fail(&app->error, EIO, "%s", "") : result;
}

int command_watch(struct app *app)
{
	const char *duration = app_key(app, "duration");
	const char *no_color = getenv("NO_COLOR");
	struct screen screen = {STYLE_PIPE, .max_lines = SIZE_MAX, .width = SIZE_MAX};
	uint64_t length = 0;

	if (isatty(STDOUT_FILENO))
		screen.style = no_color && *no_color ? STYLE_HEX : STYLE_COLOR;
	if (duration && parse_time("duration", duration, &length, &app->error) < 0)
		return -EINVAL;
	if (signals_catch(&app->error) < 0)
		return -EIO;
	/* A drawing goes out in one piece, so that it does not flicker. */
	setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
	return app->backend->watch(app, duration ? clock_now() + length : NEVER, draw, &screen);
}
