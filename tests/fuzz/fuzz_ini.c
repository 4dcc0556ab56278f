/* A configuration file. It is refused with its faults, or it runs: each scene, reload and exit. */
#include <stdlib.h>

#include "config/bus_load.h"
#include "fuzz/check_show.h"
#include "protocol/describe.h"
#include "util/textfile.h"

#define MOST_PLAYED 8

static void require_readable(struct faults *faults)
{
	struct error line;

	for (size_t i = 0; i < faults->listed; i++) {
		require(faults->list[i].text[0]);
		fault_format(&faults->list[i], &line);
		require_message(line.text);
	}
	faults_free(faults);
}

static struct config *parse(const char *text)
{
	const struct config_source source = {
		.path = "fuzz.ini", .simulate = true, .plays_no_scene = true};
	struct faults faults = {0};
	struct config *config = config_parse(&source, text, &faults);

	require((config == NULL) == (faults.count > 0));
	if (config)
		pace_check(config, &faults);
	require_readable(&faults);
	return config;
}

static uint64_t play_own_scenes(struct show *show, uint64_t now)
{
	const struct config *config = show->config;
	struct error error;

	for (size_t i = 0, played = 0; i < config->scene_count && played < MOST_PLAYED; i++) {
		const struct play play = {
			.scene = config->scenes[i]->name, .selected = NO_DEVICE, .start = now};

		if (config->scenes[i]->shipped)
			continue;
		if (show_play(show, &play, now, &error) < 0)
			require_message(error.text);
		now = let_time_pass(show, now, 700 * MILLISECOND);
		played++;
	}
	return now;
}

static void run(struct config *config, const char *text)
{
	struct show *show = begin_show(config);
	int map[MOST_DEVICES];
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
	struct config *config = text_decode(bytes, size, &text, &error) < 0 ? NULL : parse(text);

	if (config)
		run(config, text);
	free(text);
	free(bytes);
	return 0;
}
