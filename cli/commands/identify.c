/* `identify`: one channel at a time, as frames over all else, so that the light comes back. */
#include <string.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/standalone/standalone.h"
#include "lib/client/client.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/text.h"

struct tour {
	uint64_t channels;
	unsigned channel_count;
	uint64_t hold; /* NEVER waits for Enter */
};

static int read_arguments(struct app *app, struct tour *tour)
{
	for (size_t i = 1; i < app->count; i++) {
		const char *hold = text_after(app->words[i], "hold=");

		if (hold && parse_time("hold", hold, &tour->hold, &app->error) < 0)
			return -EINVAL;
		if (!hold && !channels_parse(app->words[i], tour->channel_count, &tour->channels))
			return refuse(&app->error,
				      "'%.40s' is not hold=TIME, or a list of channels up to %u",
				      app->words[i], tour->channel_count);
	}
	return 0;
}

static int light_alone(struct app *app, const struct tour *tour, unsigned index)
{
	char hex[2 * CHIPCTL_MAX_CHANNELS + 1] = "";
	char target[16];
	char line[128];
	int result = 0;

	for (unsigned i = 0; i < tour->channel_count; i++)
		text_append(hex, sizeof(hex), i == index ? "ff" : "00");
	snprintf(target, sizeof(target), "1-%u", tour->channel_count);
	if (app_has_ledd(app)) {
		snprintf(line, sizeof(line), "frame %s %s", target, hex);
		result = link_send(&app->link, line, &app->error);
		/* This is answered once the frame shows. */
		return result < 0 ? result : app_request(app, "stream", NULL);
	}
	result = frames_accept(app->show, &app->session, target, hex, clock_now(), &app->error);
	while (result == 0 && frame_is_waiting(&app->session)) {
		local_wait(app, show_next_tick(app->show), -1);
		result = local_advance(app);
	}
	return result;
}

/* False if the user has had enough. */
static bool linger(struct app *app, uint64_t hold)
{
	const uint64_t until = hold == NEVER ? NEVER : clock_now() + hold;
	char typed[64];

	while (!app->caught_signal && clock_now() < until)
		if (local_wait(app, until, hold == NEVER ? STDIN_FILENO : -1))
			return read(STDIN_FILENO, typed, sizeof(typed)) > 0 && typed[0] != 'q';
	return !app->caught_signal;
}

static int walk(struct app *app, const struct tour *tour)
{
	int result = 0;

	if (tour->hold == NEVER)
		fputs("Enter goes on to the next channel, and q ends.\n", stderr);
	for (unsigned i = 0; i < tour->channel_count; i++) {
		if (!(tour->channels & channel_bit(i)))
			continue;
		result = light_alone(app, tour, i);
		if (result < 0)
			break;
		printf(app->options.json ? "{\"channel\": %u}" : "channel %u", i + 1);
		/* The terminal echoes the line's end. */
		putchar(tour->hold == NEVER && isatty(STDOUT_FILENO) ? ' ' : '\n');
		fflush(stdout);
		if (!linger(app, tour->hold))
			break;
	}
	return result;
}

int command_identify(struct app *app)
{
	struct chipctl_device *handle = NULL;
	int result = app_device(app, &handle);

	if (result < 0)
		return result;

	struct tour tour = {
		.channel_count = chipctl_channel_count(handle),
		.channels = all_channels(chipctl_channel_count(handle)),
		.hold = isatty(STDIN_FILENO) ? NEVER : SECOND,
	};

	result = read_arguments(app, &tour);
	if (result == 0)
		result = local_catch_signals(app);
	if (result == 0)
		result = app_request(app, "stream priority=255 timeout=0", NULL);
	if (result < 0)
		return result;
	result = walk(app, &tour);
	if (!app_has_ledd(app))
		return local_restore(app, result);
	return result < 0 ? result : app_request(app, "release", NULL);
}
