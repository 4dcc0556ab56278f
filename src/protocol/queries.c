#include "protocol/handlers.h"

#include <string.h>

#include "config/pixel_color.h"
#include "protocol/describe.h"

int query_get(struct request *request)
{
	const struct target *target = &request->arguments.target;
	const uint16_t *levels = canvas_asked(&request->show->stack, request->now);
	json_t *pixels = json_array();
	char name[PIXEL_NAME_SIZE];
	char value[PIXEL_TEXT_SIZE];

	for (size_t i = 0; i < target->count; i++) {
		const struct pixel *pixel = &target->pixels[i];

		pixel_name(request->show->config, request->selected, pixel, name);
		pixel_format(pixel, pixel_read(pixel, levels), value);
		document_append(&pixels, json_pack("{ssss}", "pixel", name, "value", value));
	}
	return request_give(request, json_pack("{so}", "pixels", pixels));
}

int query_list(struct request *request)
{
	json_t *list = describe_scenes(request->show->config);

	document_set(&list, "layers", describe_layers(request->show, request->now));
	return request_give(request, list);
}

int query_status(struct request *request)
{
	return request_give(request,
			    describe_status(request->show, request->selected, request->now));
}

static json_t *describe_led(const struct config *config, int selected, const struct pixel *pixel,
			    unsigned part)
{
	const size_t channel = pixel->channel[part];
	char name[PIXEL_NAME_SIZE];

	if (channel == NO_CHANNEL)
		return json_null();

	const struct device *device = &config->devices[device_of_channel(channel)];
	json_t *entry = json_object();

	pixel_name(config, selected, pixel, name);
	document_set(&entry, "pixel", json_string(name));
	document_set(&entry, "color", describe_optional(pixel_led_name(pixel, part)));
	document_set(&entry, "device", describe_optional(device->name));
	document_set(&entry, "channel", json_integer(pin_of_channel(channel) + 1));
	return entry;
}

int query_wiring(struct request *request)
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

static int find_described(struct request *request, const char *name, int *index)
{
	const struct config *config = request->show->config;
	struct chipctl_device *wanted = chipctl_new_for_ledctl();
	struct chipctl_device *culprit = wanted;
	int result = chipctl_select(wanted, name);

	*index = result < 0 ? NO_DEVICE : devices_find_place(config, wanted);
	if (*index != NO_DEVICE) {
		culprit = config->devices[*index].handle;
		result = chipctl_match_settings(culprit, wanted);
	}
	if (result < 0)
		error_set(request->error, "%s%s",
			  culprit == wanted ? "" : "ledd holds this chip, and ",
			  chipctl_error(culprit));
	chipctl_free(wanted);
	return result;
}

int query_use(struct request *request)
{
	const struct config *config = request->show->config;
	const char *name = request->arguments.name_count ? request->arguments.names[0].text : NULL;
	int index = name ? devices_find(config, name) : NO_DEVICE;

	if (name && strchr(name, '@')) {
		const int result = find_described(request, name, &index);

		if (result < 0)
			return result;
	}
	request->session->selected = index;
	request->session->lost_device = false;

	const int meant = !name && config->device_count == 1 ? 0 : index;
	json_t *device =
		meant == NO_DEVICE ? json_null() : describe_settings(config->devices[meant].handle);
	bool is_simulated = true;

	for (size_t i = 0; i < config->device_count; i++)
		is_simulated &= chipctl_is_simulated(config->devices[i].handle);
	return request_give(request, json_pack("{sbsbsoso}", "held", index != NO_DEVICE,
					       "simulated", is_simulated, "config",
					       describe_text(config->path), "device", device));
}
