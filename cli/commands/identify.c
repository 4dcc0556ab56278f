/* `identify`: lights and names each channel of a device, or each LED of a light, in turn. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands/commands.h"
#include "cli/common/print.h"
#include "cli/common/signals.h"
#include "cli/wiring/one_led.h"
#include "util/channels.h"
#include "util/clock.h"
#include "util/text.h"

struct plan {
	char *asked;	    /* the target of the arguments */
	const char *target; /* of the frames */
	json_t *leds;	    /* of a named target; NULL if the target is the device's channels */
	size_t count;	    /* of the target's LEDs */
	uint64_t channels;  /* those to light, without `leds` */
	char all_channels[16];
	uint64_t hold; /* NEVER waits for Enter */
};

static int plan_channels(struct app *app, const char *list, struct plan *plan)
{
	struct chipctl_device *handle = NULL;
	const int result = app_device(app, &handle);

	if (result < 0)
		return result;

	const unsigned count = chipctl_channel_count(handle);

	snprintf(plan->all_channels, sizeof(plan->all_channels), "1-%u", count);
	plan->target = plan->all_channels;
	plan->count = count;
	if (!channels_parse(list, count, &plan->channels))
		return refuse(&app->error, "'%.40s' is not a list of channels up to %u", list,
			      count);
	return 0;
}

static int plan_target(struct app *app, struct plan *plan)
{
	int result = app_connect_to_devices(app);

	if (result < 0)
		return result;
	plan->target = plan->asked;
	result = one_led_list(app, plan->target, &plan->leds);
	plan->count = json_array_size(plan->leds);
	return result;
}

static int read_arguments(struct app *app, struct plan *plan)
{
	const char *hold = app_key(app, "hold");

	if (hold && parse_time("hold", hold, &plan->hold, &app->error) < 0)
		return -EINVAL;
	plan->asked = app_target(app);
	if (!plan->asked)
		return out_of_memory(&app->error);

	const char *list = *plan->asked ? plan->asked : "all";

	if (is_digit(*list) || channels_parse(list, CHIPCTL_MAX_CHANNELS, &plan->channels))
		return plan_channels(app, list, plan);
	return plan_target(app, plan);
}

static void print_led(const json_t *led)
{
	const char *color = text_at(led, "color");
	const char *device = text_at(led, "device");

	printf("%s%s%s = %s%s%.0f", text_at(led, "pixel"), *color ? " " : "", color, device,
	       *device ? ":" : "", number_at(led, "channel"));
}

static void print_name(const struct app *app, const struct plan *plan, size_t index)
{
	json_t *led = json_array_get(plan->leds, index);

	if (led && app->options.json) {
		print_json(json_incref(led));
		return;
	}
	if (led)
		print_led(led);
	else
		printf(app->options.json ? "{\"channel\": %zu}" : "channel %zu", index + 1);
	/* The terminal echoes the line's end. */
	putchar(plan->hold == NEVER && isatty(STDOUT_FILENO) ? ' ' : '\n');
}

/* Returns 1 to go on, 0 if the user has had enough, or a failure. */
static int pause_between(struct app *app, uint64_t hold)
{
	const uint64_t until = hold == NEVER ? NEVER : clock_now() + hold;
	bool is_readable = false;
	char typed[64];

	while (!signals_caught() && clock_now() < until) {
		const int result = app->backend->keep_frame(
			app, until, hold == NEVER ? STDIN_FILENO : -1, &is_readable);

		if (result < 0)
			return result;
		if (is_readable)
			return read(STDIN_FILENO, typed, sizeof(typed)) > 0 && typed[0] != 'q';
	}
	return !signals_caught();
}

static int light_each(struct app *app, const struct plan *plan)
{
	if (plan->hold == NEVER)
		fputs("Enter goes on to the next channel, and q ends.\n", stderr);
	for (size_t i = 0; i < plan->count; i++) {
		if (plan->leds ? json_is_null(json_array_get(plan->leds, i))
			       : !(plan->channels & channel_bit((unsigned)i)))
			continue;

		int result = one_led_show(app, plan->target, plan->count, i, UINT8_MAX);

		if (result < 0)
			return result;
		print_name(app, plan, i);
		fflush(stdout);
		result = pause_between(app, plan->hold);
		if (result <= 0)
			return result;
	}
	return 0;
}

int command_identify(struct app *app)
{
	struct plan plan = {.hold = isatty(STDIN_FILENO) ? NEVER : SECOND};
	int result = read_arguments(app, &plan);

	if (result == 0)
		result = one_led_begin(app);
	if (result == 0)
		result = app->backend->end_frames(app, light_each(app, &plan));
	json_decref(plan.leds);
	free(plan.asked);
	return result;
}
