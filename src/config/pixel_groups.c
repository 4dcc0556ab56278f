#include "config/pixel_groups.h"

#include "util/channels.h"

static void guess_pixels(const struct device *device)
{
	const unsigned width = device->order.width;

	for (unsigned first = 0; width > 1 && first + width <= device->channels; first += width)
		chipctl_add_pixel(device->handle, all_channels(width) << first, true);
}

/* A pixel that spans chips is one on each of them. */
static void declare_pixel(const struct config *config, const struct light *light, size_t index)
{
	const struct light pixel = {.order = light->order,
				    .channels = &light->channels[index * light->order.width],
				    .pixel_count = 1};

	for (unsigned part = 0; part < light->order.width; part++) {
		const size_t device = device_of_channel(pixel.channels[part]);

		chipctl_add_pixel(config->devices[device].handle, light_channels_on(&pixel, device),
				  false);
	}
}

void pixel_groups_declare(const struct config *config)
{
	for (size_t i = 0; i < config->device_count; i++)
		if (!config->devices[i].in_light && !config->devices[i].broken)
			guess_pixels(&config->devices[i]);
	for (size_t i = 0; i < config->light_count; i++) {
		const struct light *light = &config->lights[i];

		for (size_t pixel = 0; !light->broken && pixel < light->pixel_count; pixel++)
			declare_pixel(config, light, pixel);
	}
}
