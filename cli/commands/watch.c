/* `watch`: the lights, live in the terminal. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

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

struct screen {
	bool is_terminal;
	bool has_colour;
	unsigned lines; /* of the last drawing */
	unsigned max_lines;
	size_t width;
};

/* Returns the columns that each number of a light's pixels takes, or 0 for no numbers. */
static int number_width(const struct screen *screen, size_t count)
{
	if (!screen->is_terminal || count < 2)
		return 0;

	const int digits = snprintf(NULL, 0, "%zu", count);

	return screen->has_colour && digits < SWATCH_WIDTH ? SWATCH_WIDTH : digits;
}

static size_t pixel_width(const struct screen *screen, int digits)
{
	if (screen->has_colour)
		return 1 + (size_t)(digits ? digits : SWATCH_WIDTH);
	return COLUMNS_PER_HEX + (digits ? (size_t)digits + strlen("()") : 0);
}

static void draw_pixel(const struct screen *screen, const char *hex, size_t number, int digits)
{
	uint32_t rgb = 0;

	parse_hex(hex, 0xffffff, &rgb);

	const unsigned red = rgb >> 16;
	const unsigned green = rgb >> 8 & 0xff;
	const unsigned blue = rgb & 0xff;
	const bool is_bright = 3 * red + 6 * green + blue > 10 * 128;

	if (!screen->has_colour) {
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
		printf("%*zu", digits, number);
	else
		fputs(rgb == 0 ? ".." : "  ", stdout);
	fputs(PLAIN, stdout);
}

static void end_line(struct screen *screen)
{
	fputs(screen->is_terminal ? CLEAR_LINE_END : "\n", stdout);
	screen->lines++;
}

/* Leaves its last line open, and gives the columns that it takes there. */
static size_t draw_light(struct screen *screen, const json_t *light, size_t name_width)
{
	const int digits = number_width(screen, count_at(light, "pixels"));
	const size_t each = pixel_width(screen, digits);
	const char *name = text_at(light, "name");
	size_t column = name_width;

	printf("%s%*s", name, (int)(name_width - count_characters(name)), "");
	for (size_t i = 0; i < count_at(light, "pixels"); i++, column += each) {
		if (i > 0 && column + each >= screen->width) {
			if (screen->lines + 1 >= screen->max_lines)
				break;
			end_line(screen);
			printf("%*s", (int)name_width, "");
			column = name_width;
		}
		draw_pixel(screen,
			   json_string_value(json_array_get(json_object_get(light, "pixels"), i)),
			   i + 1, digits);
	}
	return column;
}

static void draw_lights(struct screen *screen, const json_t *lights)
{
	const size_t count = json_array_size(lights);
	size_t name_width = 0;
	size_t column = 0;

	for (size_t i = 0; i < count; i++)
		if (count_characters(text_at(json_array_get(lights, i), "name")) > name_width)
			name_width = count_characters(text_at(json_array_get(lights, i), "name"));
	for (size_t i = 0; i < count && screen->lines < screen->max_lines; i++) {
		const json_t *light = json_array_get(lights, i);
		const size_t taken = draw_light(screen, light, name_width) + strlen(GAP);

		/* Single LEDs stand side by side, so that a whole front panel fits. */
		column += taken;
		if (screen->is_terminal && count_at(light, "pixels") == 1 &&
		    count_at(json_array_get(lights, i + 1), "pixels") == 1 &&
		    column + taken < screen->width) {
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
	const unsigned load_lines = buses ? 1 + (unsigned)json_array_size(buses) : 0;
	struct winsize size = {0};

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);

	const unsigned height = (size.ws_row > 1 ? size.ws_row : 24) - 1U;
	const bool has_load = load_lines < height;

	if (screen->lines)
		printf("\r\033[%uA", screen->lines);
	fputs(NO_WRAP, stdout);
	screen->width = size.ws_col ? size.ws_col : 80;
	screen->max_lines = has_load ? height - load_lines : height;
	screen->lines = 0;
	draw_lights(screen, json_object_get(showing, "lights"));
	while (screen->lines + json_array_size(layers) > screen->max_lines)
		json_array_remove(layers, json_array_size(layers) - 1);
	screen->lines += print_layers(showing, CLEAR_LINE_END);
	if (has_load)
		screen->lines += print_load(showing, CLEAR_LINE_END);
	fputs(CLEAR_BELOW WRAP, stdout);
}

static int draw(struct app *app, void *context, json_t *showing)
{
	struct screen *screen = context;

	if (app->options.json) {
		print_json(json_incref(showing));
	} else if (screen->is_terminal) {
		draw_on_terminal(screen, showing);
	} else {
		*screen = (struct screen){.max_lines = UINT_MAX, .width = SIZE_MAX};
		draw_lights(screen, json_object_get(showing, "lights"));
	}
	if (fflush(stdout) == 0)
		return 0;
	/* A reader such as head has had what it wanted, so there is nothing to tell. */
	return errno == EPIPE ? fail(&app->error, EIO, "%s", "")
			      : fail(&app->error, EIO, "cannot write: %s", strerror(errno));
}

int command_watch(struct app *app)
{
	const char *duration = app_key(app, "duration");
	const char *no_colour = getenv("NO_COLOR");
	struct screen screen = {.is_terminal = isatty(STDOUT_FILENO)};
	uint64_t length = NEVER;

	screen.has_colour = screen.is_terminal && !(no_colour && *no_colour);
	if (duration && parse_time("duration", duration, &length, &app->error) < 0)
		return -EINVAL;
	if (signals_catch(&app->error) < 0)
		return -EIO;

	const uint64_t until = duration ? clock_now() + length : NEVER;

	/* A drawing goes out in one piece, so that it does not flicker. */
	setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
	return app->backend->watch(app, until, draw, &screen);
}
