#include "config/currents.h"

#include "util/units.h"

struct quantity_text current_in_effect(const struct chipctl_device *handle)
{
	return quantity_of(chipctl_current_in_effect(handle), 1000, "mA");
}

bool current_falls_short(struct chipctl_device *handle, struct error *note)
{
	const struct setting_value asked = setting_value(handle, "current");
	uint64_t asked_ua = 0;

	units_parse(asked.text, MEASURE_CURRENT, &asked_ua);
	if (chipctl_current_in_effect(handle) >= asked_ua - asked_ua / 10)
		return false;
	error_set(note,
		  "current is %s, but %s is in effect, the most that the chip can give within it",
		  asked.text, current_in_effect(handle).text);
	return true;
}

/* Some modes keep pins on whatever their level, and no budget can scale those. */
static uint32_t fixed_draw(const struct device *device)
{
	const struct chipctl_picture dark = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED};

	return device->broken ? 0 : chipctl_picture_draw(device->handle, &dark);
}

int currents_check_budget(const struct config *config, struct error *error)
{
	uint64_t fixed = 0;

	for (size_t i = 0; i < config->device_count; i++)
		fixed += fixed_draw(&config->devices[i]);
	/*
	 * A command that leaves its own device with no such pins passes. Otherwise nobody could
	 * undo these modes on several devices, since a command changes only one.
	 */
	if (fixed <= config->budget_ua ||
	    (config->changed_device && !fixed_draw(config->changed_device)))
		return 0;
	error_set(error,
		  "budget: channels with forced duty or in audio mode draw %.1f mA by themselves",
		  (double)fixed / 1000);
	for (size_t i = 0; i < config->device_count; i++)
		if (fixed_draw(&config->devices[i]))
			device_name_modes(&config->devices[i], "force-duty audio group", error);
	return -EINVAL;
}
