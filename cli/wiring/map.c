#include "cli/wiring/map.h"

#include <string.h>
#include <unistd.h>

#include "cli/backend/connect.h"
#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/wiring/lights.h"
#include "cli/wiring/one_led.h"
#include "util/clock.h"
#include "util/line_buffer.h"
#include "util/text.h"

/* Nothing is known of the LEDs yet, and a wrong `rext` may double this. */
#define SAFE_AVERAGE_UA 5000
#define MAX_LINE_LENGTH 4096

/* Why the questions stopped while some were open. */
enum ending {
	NOT_ENDED,
	USER_QUIT,
	INPUT_ENDED,
	SIGNAL_CAUGHT,
};

struct map {
	struct app *app;
	struct survey survey;
	char device[NAME_SIZE]; /* "" if only -d describes it */
	char target[16];
	uint8_t levels[CHIPCTL_MAX_CHANNELS];
	struct line_buffer input;
	bool is_second_round; /* every channel has had an answer */
	enum ending ending;
};

static uint32_t draw_at(const struct chipctl_device *handle, unsigned index, uint8_t level)
{
	uint16_t levels[CHIPCTL_MAX_CHANNELS] = {0};

	levels[index] = (uint16_t)(level * (CHIPCTL_LEVEL_MAX / UINT8_MAX));
	return chipctl_draw(handle, levels, CHIPCTL_UNDIMMED);
}

/* Settings such as channel-current and white-balance give each channel a current of its own. */
static uint8_t safe_level(const struct chipctl_device *handle, unsigned index)
{
	/* Forced and grouped channels count in full at every level, so only the least is safe. */
	const uint32_t when_dark = draw_at(handle, index, 0);
	uint8_t level = draw_at(handle, index, UINT8_MAX) > when_dark ? UINT8_MAX : 1;

	while (level > 1 && draw_at(handle, index, level) > when_dark + SAFE_AVERAGE_UA)
		level--;
	return level;
}

/* Without a line, it leaves `line` NULL and sets the ending. */
static int read_line(struct map *map, char **line)
{
	size_t length = 0;

	while (!signals_caught() && !line_buffer_find(&map->input, &length)) {
		if (line_buffer_length(&map->input) > MAX_LINE_LENGTH)
			return refuse(&map->app->error, "an answer is longer than %d bytes",
				      MAX_LINE_LENGTH);

		bool is_readable = false;
		const int result =
			map->app->backend->keep_frame(map->app, NEVER, STDIN_FILENO, &is_readable);

		if (result < 0)
			return result;
		if (!is_readable)
			continue;

		const ssize_t got = line_buffer_read(&map->input, STDIN_FILENO, MAX_LINE_LENGTH);

		if (got == 0)
			break;
		if (got < 0 && errno != EAGAIN)
			return fail(&map->app->error, EIO, "cannot read the answer: %s",
				    strerror(errno));
	}
	*line = signals_caught() ? NULL : line_buffer_take(&map->input);
	if (!*line)
		map->ending = signals_caught() ? SIGNAL_CAUGHT : INPUT_ENDED;
	return 0;
}

static int ask_about_next(struct map *map)
{
	struct survey *survey = &map->survey;
	const unsigned index = survey_next(survey);
	const bool is_typed = isatty(STDIN_FILENO);
	int result = one_led_show(map->app, map->target, survey->count, index, map->levels[index]);
	char *line = NULL;
	struct error mistake;

	if (result < 0)
		return result;
	/* A terminal echoes the line's end. */
	fprintf(stderr, "channel %u of %u: what lit?%c", index + 1, survey->count,
		is_typed ? ' ' : '\n');
	result = read_line(map, &line);
	if (!line) {
		fputs(is_typed ? "\n" : "", stderr);
		return result;
	}
	line = text_trim(line);
	if (same_word(line, "q"))
		map->ending = USER_QUIT;
	else if ((strcmp(line, "-") == 0 ? survey_go_back(survey, &mistake)
					 : survey_answer(survey, line, &mistake)) < 0)
		fprintf(stderr, "  %s\n", mistake.text);
	return 0;
}

static int ask_about_open(struct map *map)
{
	while (map->survey.open && map->ending == NOT_ENDED) {
		const int result = ask_about_next(map);

		if (result < 0)
			return result;
	}
	return 0;
}

static void name_odd_pixels(const struct survey *survey, const char *consequence)
{
	for (unsigned pixel = 0; (pixel = survey_pixel_after(survey, pixel));) {
		if (!survey_is_odd(survey, pixel))
			continue;
		fprintf(stderr, "Pixel %u has", pixel);
		for (unsigned i = 0; i < survey->count; i++)
			if (survey->sightings[i].pixel == pixel)
				fprintf(stderr, " %c", survey->sightings[i].letter);
		fprintf(stderr, ", which does not fit into %s%s.\n", survey->ring, consequence);
	}
}

static int interview(struct map *map)
{
	struct survey *survey = &map->survey;

	fputs("One channel lights at a time. Say what lit:\n"
	      "  3 g     the green of pixel 3; the colours are r, g, b, w, and c for cool white\n"
	      "  power   a single LED, by any name that you like\n"
	      "  Enter   nothing\n"
	      "  -       take back the last answer\n"
	      "  q       finish, and leave out the other channels\n",
	      stderr);

	const int result = ask_about_open(map);

	if (result < 0 || map->ending != NOT_ENDED)
		return result;
	map->is_second_round = true;
	survey_reopen_doubtful(survey);
	if (!survey->open)
		return 0;
	name_odd_pixels(survey, "");
	fputs("In case of a slip, those channels and the dark ones light once more. q keeps the\n"
	      "answers as they are.\n",
	      stderr);
	return ask_about_open(map);
}

static void note_renumbering(const struct survey *survey)
{
	unsigned place = 0;

	for (unsigned pixel = 0; (pixel = survey_pixel_after(survey, pixel));) {
		if (survey_is_odd(survey, pixel) || ++place == pixel)
			continue;
		fprintf(stderr, "A light has no gaps, so your pixel %u is %s:%u, and so on.\n",
			pixel, survey->ring, place);
		return;
	}
}

static void print_sections(const struct map *map, const json_t *lights)
{
	for (size_t i = 0; i < json_array_size(lights); i++) {
		const json_t *light = json_array_get(lights, i);

		printf("%s[light %s]\nchannels = %s\norder = %s\n", i ? "\n" : "",
		       text_at(light, "name"), text_at(light, "channels"), text_at(light, "order"));
	}
	fflush(stdout);
	fprintf(stderr,
		"Put these sections in place of the device's lights in the configuration. Then\n"
		"'ledctl identify %s' checks them.\n",
		text_at(json_array_get(lights, 0), "name"));
	if (!map->device[0])
		fputs("If it has several devices, put this one's name before the channels, as in "
		      "top:1-3.\n",
		      stderr);
}

static int print_lights(const struct map *map)
{
	json_t *lights = lights_from_survey(&map->survey, map->device);

	if (!lights)
		return out_of_memory(&map->app->error);
	name_odd_pixels(&map->survey, ", so it stands apart");
	note_renumbering(&map->survey);
	if (json_array_size(lights) == 0)
		fputs("Nothing lit. Check the LEDs' supply, the chip's enable pin, and the master "
		      "brightness.\n",
		      stderr);
	if (map->app->options.json)
		print_json(json_pack("{sO}", "lights", lights));
	else if (json_array_size(lights) > 0)
		print_sections(map, lights);
	json_decref(lights);
	return 0;
}

static int conclude(const struct map *map)
{
	const struct survey *survey = &map->survey;

	if (map->ending == SIGNAL_CAUGHT)
		return fail(&map->app->error, EINTR, "stopped before the last answer");
	if (map->ending == INPUT_ENDED && !map->is_second_round)
		return refuse(&map->app->error,
			      "the input ended at channel %u of %u; to finish early, answer q",
			      survey_next(survey) + 1, survey->count);
	return print_lights(map);
}

static int find_name(struct map *map)
{
	json_t *leds = NULL;
	const int result = one_led_list(map->app, "1", &leds);

	text_copy(map->device, sizeof(map->device), text_at(json_array_get(leds, 0), "device"));
	json_decref(leds);
	return result;
}

static bool has_answers(const struct map *map)
{
	return map->is_second_round || survey_next(&map->survey) > 0;
}

static int run(struct map *map)
{
	struct app *app = map->app;
	int result = find_name(map);

	if (result < 0)
		return result;
	result = one_led_begin(app);
	if (result < 0)
		return result;
	result = interview(map);
	if (result == -EINVAL || (result < 0 && !has_answers(map)))
		return app->backend->end_frames(app, result);
	result = app->backend->end_frames(app, result);

	/* The answers are worth having even if the chip has gone. */
	const int concluded = conclude(map);

	return concluded < 0 ? concluded : result;
}

int command_map(struct app *app)
{
	struct chipctl_device *handle = NULL;
	struct map map = {.app = app};
	json_t *list = NULL;
	int result = app_device(app, &handle);

	if (result < 0)
		return result;
	result = app->backend->request(app, "list", &list);
	if (result < 0)
		return result;
	survey_init(&map.survey, chipctl_channel_count(handle), json_object_get(list, "devices"));
	for (unsigned i = 0; i < map.survey.count; i++)
		map.levels[i] = safe_level(handle, i);
	snprintf(map.target, sizeof(map.target), "1-%u", map.survey.count);
	result = run(&map);
	line_buffer_free(&map.input);
	json_decref(list);
	return result;
}
