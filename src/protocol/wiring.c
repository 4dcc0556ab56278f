#include "protocol/wiring.h"

static const char *const color_words[] = {
	[LED_RED] = "red",     [LED_GREEN] = "green", [LED_BLUE] = "blue",
	[LED_WHITE] = "white", [LED_WARM] = "warm",   [LED_COOL] = "cool",
};

static json_t *describe_led(const struct config *config, int selected, const struct pixel *pixel,
			    unsigned part)
{
	const size_t channel = pixel->channel[part];
	char name[PIXEL_NAME_SIZE];

	if (channel == NO_CHANNEL)
		return json_null();

	const size_t index = device_of_channel(channel);
	const char *device = config->devices[index].name;

	pixel_name(config, selected, pixel, name);
	return json_pack("{ssss?ss?si}", "pixel", name, "color",
			 pixel->width > 1 ? color_words[pixel->leds.kind[part]] : NULL, "device",
			 *device ? device : NULL, "channel",
			 (int)(channel - first_channel(index) + 1));
}

int wiring_request(struct request *request)
{
	const struct target *target = &request->arguments.target;
	json_t *leds = json_array();

	for (size_t i = 0; i < target->count; i++)
		for (unsigned part = 0; part < target->pixels[i].width; part++)
			document_append(&leds,
					describe_led(request->show->config, request->selected,
						     &target->pixels[i], part));
	return request_give(request, json_pack("{so}", "leds", leds));
}
