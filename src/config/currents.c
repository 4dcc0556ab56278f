#include "config/currents.h"

#include "util/number.h"
#include "util/units.h"

void current_in_effect(const struct chipctl_device *handle, char *text, size_t size)
{
	format_quantity(text, size, chipctl_current_in_effect(handle), 1000, "mA");
}

bool current_falls_short(struct chipctl_device *handle, struct error *note)
{
	char asked[24] = "";
	char given[24];
	uint64_t asked_ua = 0;

	chipctl_get_setting(handle, "current", asked, sizeof(asked));
	units_parse(asked, MEASURE_CURRENT, &asked_ua);
	if (chipctl_current_in_effect(handle) >= asked_ua - asked_ua / 10)
		return false;
	current_in_effect(handle, given, sizeof(given));
	error_set(note,
		  "current is %s, but %s is in effect, the most that the chip can give within it",
		  asked, given);
	return true;
}

const char *assumed_rext(struct chipctl_device *handle, char *text, size_t size)
{
	if (!chipctl_rext_is_assumed(handle) || chipctl_get_setting(handle, "rext", text, size) < 0)
		return NULL;
	return text;
}

void currents_check(const struct config *config, struct diagnostics *warnings)
{
	struct error why;
	char rext[24];

	for (size_t i = 0; i < config->device_count && config->devices[i].section; i++) {
		const struct section *section = config->devices[i].section;
		struct chipctl_device *handle = config->devices[i].handle;

		if (assumed_rext(handle, rext, sizeof(rext)))
			diagnostics_add(warnings, section_origin(section, "rext"),
					"warning: " ASSUMED_REXT_FORMAT, rext);
		if (chipctl_rext_is_low(handle, &why))
			diagnostics_add(warnings, section_origin(section, "rext"), "warning: %s",
					why.text);
		if (section_entry(section, "current") && current_falls_short(handle, &why))
			diagnostics_add(warnings, section_origin(section, "current"), "warning: %s",
					why.text);
	}
}

/* Some modes keep pins on whatever their level, and no budget can scale those. */
static uint32_t fixed_draw(const struct device *device)
{
	static const uint16_t dark[CHIPCTL_MAX_CHANNELS];

	return device->broken ? 0 : chipctl_draw(device->handle, dark, CHIPCTL_UNDIMMED);
}

void currents_check_budget(const struct config *config, struct origin origin,
			   struct diagnostics *diagnostics)
{
	uint64_t fixed = 0;
	struct error why;

	for (size_t i = 0; i < config->device_count; i++)
		fixed += fixed_draw(&config->devices[i]);
	/* Where several devices are at fault, their settings are undone one at a time. */
	if (fixed <= config->budget_ua ||
	    (config->changed_device && !fixed_draw(config->changed_device)))
		return;
	error_set(&why,
		  "budget: channels with forced duty or in audio mode draw %.1f mA by themselves",
		  (double)fixed / 1000);
	for (size_t i = 0; i < config->device_count; i++)
		if (fixed_draw(&config->devices[i]))
			device_name_modes(&config->devices[i], "force-duty audio group", &why);
	diagnostics_add(diagnostics, origin, "%s", why.text);
}
