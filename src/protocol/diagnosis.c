#include "protocol/diagnosis.h"

#include "config/pixel_color.h"
#include "protocol/describe.h"

/* More shorts than one bridged RGB LED gives. */
#define MANY_SHORTS 4

static json_t *describe_pins(uint64_t pins)
{
	json_t *list = json_array();

	for_each_channel (i, pins, CHIPCTL_MAX_CHANNELS)
		document_append(&list, json_integer(i + 1));
	return list;
}

/* Returns the pins that the configuration wires, and lists the pixels of the faulty among them. */
static uint64_t find_pixels(const struct config *config, size_t device, uint64_t faulty,
			    json_t **list)
{
	CLEANUP(target_free) struct target target = {0};
	char name[PIXEL_NAME_SIZE];
	uint64_t wired = 0;

	target_parse(config, (int)device, "all", &target, NO_MESSAGE);
	for (struct cursor at = {0}; target_next(&target, &at);) {
		const struct pixel *pixel = &target.pixels[at.pixel];
		const unsigned pin = pin_of_channel(at.channel);

		wired |= channel_bit(pin);
		pixel_name(config, NO_DEVICE, pixel, name);
		if ((faulty & channel_bit(pin)) && pixel->source != PIXEL_CHANNEL)
			document_append(list, json_pack("{sissss?}", "pin", pin + 1, "pixel", name,
							"led", pixel_led_name(pixel, at.part)));
	}
	return wired;
}

/* A higher rail may lift only the red LEDs' pins far enough, so a third of the pins is many. */
static bool has_many_shorts(uint64_t shorted, uint64_t wired)
{
	const int count = __builtin_popcountll(shorted & wired);

	return count >= MANY_SHORTS && 3 * count >= __builtin_popcountll(wired);
}

void diagnosis_add(json_t **report, const struct config *config, size_t index,
		   const struct job_outcome *outcome)
{
	const struct device *device = &config->devices[index];

	if (!chipctl_can(device->handle, CHIPCTL_DIAGNOSIS)) {
		document_append_at(report, "untested", json_string(device_title(device)));
		return;
	}

	json_t *pixels = json_array();
	const uint64_t wired =
		find_pixels(config, index, outcome->open | outcome->shorted, &pixels);
	const uint64_t unwired = all_channels(device->channels) & ~wired;
	const bool may_be_disabled = !(outcome->open | outcome->shorted) &&
				     chipctl_can(device->handle, CHIPCTL_ANSWERING_WHILE_DISABLED);
	const char *hint = NULL;

	if (may_be_disabled && unwired)
		hint = "pins without an LED should read as open, and none does; check that EN is "
		       "high";
	else if (may_be_disabled)
		hint = "this chip also finds nothing while EN is low; if no LED lights, check EN";
	else if (has_many_shorts(outcome->shorted, wired & ~outcome->open))
		hint = "good LEDs read as shorted if their supply is higher than the chip's VDD; "
		       "check the supply";

	json_t *entry = json_object();

	document_set(&entry, "name", json_string(device_title(device)));
	document_set(&entry, "open", describe_pins(outcome->open & wired));
	document_set(&entry, "short", describe_pins(outcome->shorted));
	document_set(&entry, "pixels", pixels);
	document_set(&entry, "unwired", describe_pins(unwired));
	document_set(&entry, "inconclusive", json_boolean(may_be_disabled && unwired));
	document_set(&entry, "hint", describe_optional(hint));
	document_append_at(report, "devices", entry);
}

void diagnosis_add_failure(json_t **report, const struct device *device, const char *error)
{
	document_append_at(
		report, "failed",
		json_pack("{ssso}", "name", device_title(device), "error", describe_text(error)));
}
