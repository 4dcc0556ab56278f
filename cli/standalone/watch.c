/* `watch` without ledd, which polls what the chips' saved states and the simulator hold. */
#include "cli/common/signals.h"
#include "cli/standalone/standalone.h"
#include "config/pixel_color.h"
#include "protocol/describe.h"
#include "util/clock.h"

#define WATCH_INTERVAL (SECOND / 30)

/* What was asked of a real chip lacks the balance that the pins of a simulated one have. */
static void balance_asked(const struct config *config, uint16_t *levels)
{
	struct target all = {0};
	struct error unused;

	target_parse(config, NO_DEVICE, "all", &all, &unused);
	for (size_t i = 0; i < all.count; i++) {
		struct pixel *pixel = &all.pixels[i];

		for (unsigned part = 0; part < pixel->width; part++)
			if (pixel->channel[part] != NO_CHANNEL &&
			    chipctl_is_simulated(
				    config->devices[device_of_channel(pixel->channel[part])]
					    .handle))
				pixel->channel[part] = NO_CHANNEL;
		pixel_write(pixel, pixel_balance(pixel, pixel_read(pixel, levels)), levels);
	}
	target_free(&all);
}

static int read_asked(struct chipctl_device *handle, uint16_t *levels)
{
	struct chipctl_lights kept;
	const int result = chipctl_get_lights(handle, &kept);

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		const struct chipctl_channel *channel = &kept.channels[i];

		levels[i] = channel->off == CHIPCTL_OFF || channel->all_off == CHIPCTL_OFF
				    ? 0
				    : channel->content.asked;
	}
	return result;
}

/* A simulated chip shows its pins, and a real one what was last set. */
static int read_levels(struct app *app, const struct config *config, uint16_t *levels)
{
	for (size_t i = 0; i < config->device_count; i++) {
		struct chipctl_device *handle = config->devices[i].handle;
		uint16_t *own = &levels[first_channel(i)];
		int result = chipctl_recall(handle);

		if (result == 0 && chipctl_is_simulated(handle))
			result = chipctl_simulated_levels(handle, own);
		else if (result == 0)
			result = read_asked(handle, own);
		if (result < 0)
			return app_blame(app, handle, result);
	}
	balance_asked(config, levels);
	return 0;
}

int standalone_watch(struct app *app, uint64_t until, draw_function *draw, void *screen)
{
	struct standalone *self = app->backend_state;
	const struct config *config = self->show->config;
	uint16_t levels[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {0};
	json_t *last = NULL;
	int result = 0;

	do {
		result = read_levels(app, config, levels);

		json_t *showing = describe_lights(config, self->client.session.selected, levels);

		if (result == 0 && !json_equal(showing, last))
			result = draw(app, screen, showing);
		json_decref(last);
		last = showing;
		signals_wait(earlier(until, clock_now() + WATCH_INTERVAL), -1);
	} while (result == 0 && !signals_caught() && clock_now() < until);
	json_decref(last);
	return result;
}
