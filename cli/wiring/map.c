/* `map`: lights each channel, asks what lit, and prints the [light] sections that say so. */
#include <string.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "cli/wiring/one_led.h"
#include "cli/wiring/survey.h"
#include "util/text.h"

/* Nothing is known of the LEDs yet, and a wrong `rext` may double this. */
#define SAFE_AVERAGE_UA 5000

/* How a round of questions has ended, unless by a failure. */
enum ending {
	ALL_ANSWERED,
	USER_QUIT,
	INPUT_ENDED,
};

static uint32_t draw_at(const struct chipctl_device *handle, unsigned index, uint8_t level)
{
	struct chipctl_picture picture = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED};

	picture.level[index] = (uint16_t)(level * (CHIPCTL_LEVEL_MAX / UINT8_MAX));
	return chipctl_picture_draw(handle, &picture);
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

/* Lights a channel and asks about it. Returns as one_led_read_answer() does. */
static int ask(struct app *app, unsigned index, char line[MAX_ANSWER_LENGTH + 1])
{
	const unsigned count = chipctl_channel_count(app->device);
	const bool is_typed = isatty(STDIN_FILENO);
	char target[16];

	snprintf(target, sizeof(target), "1-%u", count);

	int result = one_led_show(app, target, count, index, safe_level(app->device, index));

	if (result < 0)
		return result;
	/* A terminal echoes the line's end. */
	fprintf(stderr, "channel %u of %u: what lit?%c", index + 1, count, is_typed ? ' ' : '\n');
	result = one_led_read_answer(app, line);
	if (result <= 0 && is_typed)
		fputc('\n', stderr);
	return signals_caught() ? fail(&app->error, EINTR, "stopped before the last answer")
				: result;
}

/* Returns an enum ending, or a failure. */
static int ask_about_open(struct app *app, struct survey *survey)
{
	char line[MAX_ANSWER_LENGTH + 1];
	struct error mistake;

	while (survey->open) {
		const int result = ask(app, survey_next(survey), line);

		if (result <= 0)
			return result < 0 ? result : INPUT_ENDED;
		if (same_word(text_trim(line), "q"))
			return USER_QUIT;
		if (survey_answer(survey, text_trim(line), &mistake) < 0)
			fprintf(stderr, "  %s\n", mistake.text);
	}
	return ALL_ANSWERED;
}

static void name_odd_pixels(const struct survey *survey, const char *consequence)
{
	const struct seen_pixels pixels = survey_pixels(survey);

	for (size_t i = 0; i < pixels.odd_count; i++) {
		fprintf(stderr, "Pixel %u has", pixels.odd[i].number);
		for (const char *color = pixels.odd[i].colors; *color; color++)
			fprintf(stderr, " %c", *color);
		fprintf(stderr, ", which does not fit into %s%s.\n", survey->ring, consequence);
	}
}

static int interview(struct app *app, struct survey *survey)
{
	fputs("One channel lights at a time. Say what lit:\n"
	      "  3 g     the green of pixel 3; the colours are r, g, b, w, and c for cool white\n"
	      "  power   a single LED, by any name that you like\n"
	      "  Enter   nothing\n"
	      "  -       take back the last answer\n"
	      "  q       finish, and leave out the other channels\n",
	      stderr);

	int ending = ask_about_open(app, survey);

	if (ending == INPUT_ENDED)
		return refuse(&app->error,
			      "the input ended at channel %u of %u; to finish early, answer q",
			      survey_next(survey) + 1, survey->count);
	if (ending == ALL_ANSWERED && survey_reopen_doubtful(survey)) {
		name_odd_pixels(survey, "");
		fputs("In case of a slip, those channels and the dark ones light once more. q "
		      "keeps the\nanswers as they are.\n",
		      stderr);
		ending = ask_about_open(app, survey);
	}
	return ending < 0 ? ending : 0;
}

static void note_renumbering(const struct survey *survey)
{
	const struct seen_pixels pixels = survey_pixels(survey);
	unsigned i = 0;

	while (i < pixels.usual_count && pixels.usual[i].number == i + 1)
		i++;
	if (i < pixels.usual_count)
		fprintf(stderr, "A light has no gaps, so your pixel %u is %s:%u, and so on.\n",
			pixels.usual[i].number, survey->ring, i + 1);
}

static void print_sections(const json_t *answer)
{
	const json_t *first = json_array_get(json_object_get(answer, "lights"), 0);

	if (!first)
		return;
	for_each_at (light, answer, "lights")
		printf("%s[light %s]\nchannels = %s\norder = %s\n", light_index ? "\n" : "",
		       text_at(light, "name"), text_at(light, "channels"), text_at(light, "order"));
	fflush(stdout);
	fprintf(stderr,
		"Put these sections in place of the device's lights in the configuration. Then\n"
		"'ledctl identify %s' checks them.\n",
		text_at(first, "name"));
	if (!strchr(text_at(first, "channels"), ':'))
		fputs("If it has several devices, put this one's name before the channels, as in "
		      "top:1-3.\n",
		      stderr);
}

static int print_lights(struct app *app, const struct survey *survey)
{
	json_auto_t *answer = json_pack("{so}", "lights", survey_lights(survey));

	if (!answer)
		return out_of_memory(&app->error);
	name_odd_pixels(survey, ", so it stands apart");
	note_renumbering(survey);
	if (count_at(answer, "lights") == 0)
		fputs("Nothing lit. Check the LEDs' supply, the chip's enable pin, and the master "
		      "brightness.\n",
		      stderr);
	print_answer(app, answer, print_sections);
	return 0;
}

int command_map(struct app *app)
{
	json_auto_t *list = NULL;
	json_auto_t *wiring = NULL;
	struct survey survey;
	int result = app->backend->request(app, "list", &list);

	if (result < 0)
		return result;
	result = app->backend->request(app, "wiring 1", &wiring);
	if (result < 0)
		return result;
	survey_init(&survey, chipctl_channel_count(app->device),
		    text_at(json_array_get(json_object_get(wiring, "leds"), 0), "device"), list);
	result = app_finish(app, interview(app, &survey), app->backend->end_hold);
	/* The answers are worth having even if the chip has gone. */
	if (result == -EINVAL || result == -EINTR || (result < 0 && !survey.last_serial))
		return result;
	return print_lights(app, &survey) < 0 ? -ENOMEM : result;
}
