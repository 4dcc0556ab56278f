/* `identify`: one channel at a time, as frames over all else, so that the light comes back. */
#include <string.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/text.h"

struct plan {
	uint64_t channels;
	unsigned channel_count;
	uint64_t hold; /* NEVER waits for Enter */
};

static int read_arguments(struct app *app, struct plan *plan)
{
	for (size_t i = 1; i < app->count; i++) {
		const char *hold = text_after(app->words[i], "hold=");

		if (hold && parse_time("hold", hold, &plan->hold, &app->error) < 0)
			return -EINVAL;
		if (!hold && !channels_parse(app->words[i], plan->channel_count, &plan->channels))
			return refuse(&app->error,
				      "'%.40s' is not hold=TIME, or a list of channels up to %u",
				      app->words[i], plan->channel_count);
	}
	return 0;
}

static int light_alone(struct app *app, const struct plan *plan, unsigned index)
{
	char hex[2 * CHIPCTL_MAX_CHANNELS + 1] = "";
	char target[16];

	for (unsigned i = 0; i < plan->channel_count; i++)
		text_append(hex, sizeof(hex), i == index ? "ff" : "00");
	snprintf(target, sizeof(target), "1-%u", plan->channel_count);
	return app->backend->show_frame(app, target, hex);
}

/* False if the user has had enough. */
static bool pause_between(uint64_t hold)
{
	const uint64_t until = hold == NEVER ? NEVER : clock_now() + hold;
	char typed[64];

	while (!signals_caught() && clock_now() < until)
		if (signals_wait(until, hold == NEVER ? STDIN_FILENO : -1))
			return read(STDIN_FILENO, typed, sizeof(typed)) > 0 && typed[0] != 'q';
	return !signals_caught();
}

static int light_each(struct app *app, const struct plan *plan)
{
	int result = 0;

	if (plan->hold == NEVER)
		fputs("Enter goes on to the next channel, and q ends.\n", stderr);
	for (unsigned i = 0; i < plan->channel_count; i++) {
		if (!(plan->channels & channel_bit(i)))
			continue;
		result = light_alone(app, plan, i);
		if (result < 0)
			break;
		printf(app->options.json ? "{\"channel\": %u}" : "channel %u", i + 1);
		/* The terminal echoes the line's end. */
		putchar(plan->hold == NEVER && isatty(STDOUT_FILENO) ? ' ' : '\n');
		fflush(stdout);
		if (!pause_between(plan->hold))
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

	struct plan plan = {
		.channel_count = chipctl_channel_count(handle),
		.channels = all_channels(chipctl_channel_count(handle)),
		.hold = isatty(STDIN_FILENO) ? NEVER : SECOND,
	};

	if (read_arguments(app, &plan) < 0)
		return -EINVAL;
	if (signals_catch(&app->error) < 0)
		return -EIO;
	result = app->backend->request(app, "stream priority=255 timeout=0", NULL);
	return result < 0 ? result : app->backend->end_frames(app, light_each(app, &plan));
}
