/* `identify`: lights and names each channel of a device, or each LED of a light, in turn. */
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/signals.h"
#include "cli/wiring/one_led.h"
#include "util/channels.h"
#include "util/text.h"

/*
 * Answers as the request `wiring` does, for a list of channels. The target becomes all of the
 * device's, so that those which are not in the list are dark.
 */
static int list_channels(struct app *app, char target[MAX_REQUEST_LENGTH], json_t **wiring)
{
	const int result = app_connect(app, NEEDS_ONE_DEVICE);
	uint64_t channels = 0;

	if (result < 0)
		return result;

	const unsigned count = chipctl_channel_count(app->device);

	if (!channels_parse(*target ? target : "all", count, &channels))
		return refuse(&app->error, "'%.40s' is not a list of channels up to %u", target,
			      count);
	snprintf(target, MAX_REQUEST_LENGTH, "1-%u", count);
	*wiring = json_object();
	for (unsigned i = 0; i < count; i++)
		document_append_at(wiring, "leds",
				   channels & channel_bit(i) ? json_pack("{si}", "channel", i + 1)
							     : json_null());
	return 0;
}

static int list_leds(struct app *app, char target[MAX_REQUEST_LENGTH], json_t **wiring)
{
	uint64_t unused = 0;

	if (app_target(app, target) < 0)
		return -EINVAL;
	if (!*target || is_digit(*target) || channels_parse(target, CHIPCTL_MAX_CHANNELS, &unused))
		return list_channels(app, target, wiring);
	return app_request(app, line_of("wiring", (char *[]){target, NULL}, NULL), wiring);
}

static void print_led(const json_t *led)
{
	const char *color = text_at(led, "color");
	const char *device = text_at(led, "device");

	if (*text_at(led, "pixel"))
		printf("%s%s%s = %s%s", text_at(led, "pixel"), *color ? " " : "", color, device,
		       *device ? ":" : "");
	else
		fputs("channel ", stdout);
	printf("%.0f", number_at(led, "channel"));
}

/* A `hold` of NEVER waits for Enter. Returns 1 to go on, 0 to end, or a failure. */
static int pause_between(struct app *app, uint64_t hold)
{
	char typed[MAX_ANSWER_LENGTH + 1];
	const int result = hold == NEVER ? one_led_read_answer(app, typed)
					 : one_led_wait(app, clock_now() + hold, -1);

	if (result < 0)
		return result;
	return hold == NEVER ? result && typed[0] != 'q' : !signals_caught();
}

static int light_each(struct app *app, const char *target, const json_t *wiring, uint64_t hold)
{
	if (hold == NEVER)
		fputs("Enter goes on to the next channel, and q ends.\n", stderr);
	for_each_at (led, wiring, "leds") {
		if (json_is_null(led))
			continue;

		int result =
			one_led_show(app, target, count_at(wiring, "leds"), led_index, UINT8_MAX);

		if (result < 0)
			return result;
		print_answer(app, led, print_led);
		/* The terminal echoes the line's end. */
		if (!app->options.json)
			putchar(hold == NEVER && isatty(STDOUT_FILENO) ? ' ' : '\n');
		if (output_flush(app) < 0)
			return -EIO;
		result = pause_between(app, hold);
		if (result <= 0)
			return result;
	}
	return 0;
}

int command_identify(struct app *app)
{
	const char *asked = app_key(app, "hold");
	uint64_t hold = isatty(STDIN_FILENO) ? NEVER : SECOND;
	char target[MAX_REQUEST_LENGTH];
	json_auto_t *wiring = NULL;

	if (asked && parse_time("hold", asked, &hold, &app->error) < 0)
		return -EINVAL;

	const int result = list_leds(app, target, &wiring);

	if (result < 0)
		return result;
	return app_finish(app, light_each(app, target, wiring, hold), app->backend->end_hold);
}
