/* A configuration file. It is refused with diagnostics, or it runs: scenes, reload and exit. */
#include <stdlib.h>

#include "config/warnings.h"
#include "fuzz/check_show.h"
#include "protocol/describe.h"
#include "protocol/request.h"
#include "util/textfile.h"

#define MAX_PLAYED 8

static void require_readable(struct diagnostics *diagnostics)
{
	struct error line;

	for (size_t i = 0; i < diagnostics->listed; i++) {
		require(diagnostics->list[i].text[0]);
		line = diagnostic_line(&diagnostics->list[i]);
		require_message(line.text);
	}
	diagnostics_free(diagnostics);
}

static struct config *parse(const char *text)
{
	const struct config_source source = {.check_exit_scene = play_check_exit_scene,
					     .check_request = request_check_action,
					     .path = "fuzz.ini",
					     .text = text,
					     .simulate = true,
					     .plays_no_scene = true};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);

	require((config == NULL) == (diagnostics.count > 0));
	if (config) {
		warn_of_board(config);
		require_readable(&config->sections.warnings);
	}
	require_readable(&diagnostics);
	return config;
}

static uint64_t play_own_scenes(struct show *show, uint64_t now)
{
	const struct config *config = show->config;
	struct layer *layer = NULL;
	struct error error;

	for (size_t i = 0, played = 0; i < config->scene_count && played < MAX_PLAYED; i++) {
		const struct play play = {
			.scene = config->scenes[i]->name, .selected = NO_DEVICE, .start = now};

		if (config->scenes[i]->shipped)
			continue;
		if (play_build(config, &play, &layer, &error) < 0 ||
		    play_start(&show->stack, layer, true, now, &error) < 0)
			require_message(error.text);
		now = let_time_pass(show, now, 700 * MILLISECOND);
		played++;
	}
	return now;
}

static void run(struct config *config, const char *text)
{
	struct show *show = begin_show(config);
	int map[MAX_DEVICES];
	uint64_t now = play_own_scenes(show, SHOW_START);

	require_json(describe_scenes(config));
	require_json(describe_status(show, NO_DEVICE, now));
	config = parse(text);
	require(config && show_reconfigure(show, config, map, now) == 0);
	for (size_t i = 0; i < config->device_count; i++)
		require(map[i] == (int)i);
	now = let_time_pass(show, now, 5 * SECOND);
	show_exit(show, now);
	show_free(show);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *bytes = input_as_text(data, size);
	char *text = NULL;
	struct error error;
	struct config *config =
		textfile_decode(bytes, size, &text, &error) < 0 ? NULL : parse(text);

	if (config)
		run(config, text);
	free(text);
	free(bytes);
	return 0;
}
