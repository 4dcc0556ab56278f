/* `watch` without ledd, which polls what the chips' saved states and the simulator hold. */
#include <string.h>

#include "cli/common/signals.h"
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "protocol/describe.h"

#define WATCH_INTERVAL (SECOND / 30)

/* A real chip shows what was last set, with the balance, and a simulated one shows its pins. */
static int read_levels(struct app *app, struct show *show, uint16_t *levels)
{
	const struct config *config = show->config;
	CLEANUP(target_free) struct target all = {0};

	for (size_t i = 0; i < config->device_count; i++) {
		const int result = chipctl_recall(config->devices[i].handle);

		if (result < 0)
			return app_blame(app, config->devices[i].handle, result);
		kept_load(show, i);
	}

	const uint16_t *asked = canvas_asked(&show->stack, clock_now());

	memcpy(levels, asked, show->stack.canvas.channels * sizeof(*levels));
	target_parse(config, NO_DEVICE, "all", &all, &app->error);
	for (const struct pixel *pixel = all.pixels; pixel < all.pixels + all.count; pixel++)
		pixel_write(pixel, pixel_balance(pixel, pixel_read(pixel, asked)), levels);
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_device *handle = config->devices[i].handle;
		const int result =
			chipctl_is_simulated(handle)
				? chipctl_simulated_levels(handle, &levels[first_channel(i)])
				: 0;

		if (result < 0)
			return app_blame(app, handle, result);
	}
	return 0;
}

int standalone_watch(struct app *app, uint64_t until, draw_function *draw, void *screen)
{
	struct show *show = app->standalone->show;
	uint16_t levels[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {0};
	json_auto_t *last = NULL;

	do {
		int result = read_levels(app, show, levels);

		if (result < 0)
			return result;

		json_t *showing = describe_lights(show->config, show->config->selected, levels);

		result = json_equal(showing, last) ? 0 : draw(app, screen, showing);
		json_decref(last);
		last = showing;
		if (result < 0)
			return result;
		signals_wait(earlier(until, clock_now() + WATCH_INTERVAL), -1);
	} while (!signals_caught() && clock_now() < until);
	return 0;
}
