#include "config/warnings.h"

#include <string.h>

#include "util/text.h"

#define DEFAULT_BUS_HZ 100000U
#define FAST_BUS_HZ 400000U

static bool has_whole_step(const struct scene_params *params, size_t pixels)
{
	for (size_t i = 0; i < params->step_count; i++)
		if (params->steps[i].palette.count == pixels)
			return true;
	return false;
}

/* Whether `count` values may be meant otherwise than as one for each pixel, round and round. */
static bool miscounts(const struct scene_params *params, enum scene_key key, size_t count,
		      size_t pixels, struct error *warning)
{
	const bool is_step = key == KEY_STEP;

	if (count < 2 || pixels == 0 || params->effect->spreads_colors)
		return false;
	/* A scene without a target is made for lights of any length. */
	if (count > pixels && params->target) {
		error_set(warning, "%s has %zu values for %zu pixel%s, so the last never shows%s",
			  scene_keys[key].name, count, pixels, plural(pixels),
			  pixels == 1 ? "; for one after another, give each a step" : "");
		return true;
	}
	error_set(warning,
		  "%s has %zu values for %zu pixels, so pixel %zu takes the first again; give one "
		  "for each, with off for a dark one",
		  scene_keys[key].name, count, pixels, count + 1);
	return (count + 1 == pixels && (is_step || count > 2)) ||
	       (is_step && count < pixels && pixels % count && has_whole_step(params, pixels));
}

void warn_of_scene(const struct section *section, const struct scene_params *params, size_t pixels)
{
	const bool is_manual = same_word(section->name, "manual");
	const struct scene_step *step = params->steps;
	struct error warning;

	for (size_t i = 0; i < section->entry_count; i++) {
		const int key = scene_key_find(section->entries[i].key);
		const struct palette *palette =
			key == KEY_STEP ? &step++->palette : &params->palette;
		const size_t count = key == KEY_STEP || key == KEY_COLOR ? palette->count : 0;

		if (key >= 0 && (params_ignore(params, (enum scene_key)key, &warning) ||
				 miscounts(params, (enum scene_key)key, count, pixels, &warning)))
			diagnostics_add(&section->owner->warnings, section->entries[i].origin,
					"warning: %s", warning.text);
	}
	if (section->kind == SECTION_SCENE && !params->layer[0] &&
	    (is_manual || same_word(section->name, "stream")))
		section_warning(section, NULL,
				"'%s' also names the layers of %s, so 'stop %s' ends "
				"those too; rename the scene, or give it a layer",
				section->name, is_manual ? "set, breathe and blink" : "frames",
				section->name);
}

/* Returns the order of pixels on the device that do not come in threes, or NULL. */
static const struct order *uneven_order(const struct config *config, size_t device)
{
	if (config->devices[device].order.width % 2 == 0)
		return &config->devices[device].order;
	for (size_t i = 0; i < config->light_count; i++)
		if (config->lights[i].order.width % 2 == 0 &&
		    light_channels_on(&config->lights[i], device))
			return &config->lights[i].order;
	return NULL;
}

void warn_of_white_balance(struct config *config)
{
	for (size_t i = 0; i < config->device_count; i++) {
		const struct device *device = &config->devices[i];
		const struct order *order = uneven_order(config, i);

		if (!order)
			continue;

		const struct setting_value shares = setting_value(device->handle, "white-balance");

		if (!*shares.text || strcmp(shares.text, "100%/100%/100%") == 0)
			continue;
		diagnostics_add(&config->sections.warnings,
				device->section ? section_origin(device->section, "white-balance")
						: (struct origin){"-d", 0},
				"warning: white-balance scales the channels of %s in threes, so "
				"its %s pixels will differ; use balance in a [light] section",
				device_title(device), order->name);
	}
}

static void warn_of_currents(const struct device *device)
{
	struct error why;

	if (chipctl_rext_is_assumed(device->handle))
		section_warning(device->section, "rext", ASSUMED_REXT_FORMAT,
				setting_value(device->handle, "rext").text);
	if (chipctl_rext_is_low(device->handle, &why))
		section_warning(device->section, "rext", "%s", why.text);
	if (section_entry(device->section, "current") && current_falls_short(device->handle, &why))
		section_warning(device->section, "current", "%s", why.text);
}

static uint64_t channels_in_use(const struct config *config, size_t device)
{
	uint64_t channels = config->devices[device].in_light ? 0 : UINT64_MAX;

	for (size_t i = 0; i < config->light_count; i++)
		channels |= light_channels_on(&config->lights[i], device);
	return channels;
}

/* `first` is the index of the bus's first device. */
static void warn_of_bus_load(struct config *config, size_t first)
{
	const struct section *ledd = sections_find(&config->sections, SECTION_LEDD);
	const struct entry *fps = ledd ? section_entry(ledd, "fps") : NULL;
	const struct setting_value bus = setting_value(config->devices[first].handle, "bus");
	unsigned bits = 0;

	for (size_t i = first; i < config->device_count; i++)
		if (config->devices[i].bus == first)
			bits += chipctl_frame_bits(config->devices[i].handle,
						   channels_in_use(config, i));
	if (bits <= DEFAULT_BUS_HZ / config->fps || strcmp(bus.text, "sim") == 0)
		return;
	diagnostics_add(&config->sections.warnings,
			fps ? fps->origin : (struct origin){config->sections.files[0], 0},
			"warning: at 100 kHz, bus %s carries %u frames a second, not %u, when "
			"all its lights change. On a Raspberry Pi, dtparam=i2c_arm_baudrate=400000 "
			"in /boot/firmware/config.txt gives it %u%s",
			bus.text, DEFAULT_BUS_HZ / bits, (unsigned)config->fps, FAST_BUS_HZ / bits,
			FAST_BUS_HZ / bits < config->fps
				? "; lower fps too, or move chips to another bus"
				: "");
}

void warn_of_board(struct config *config)
{
	for (size_t i = 0; i < config->sections.of[SECTION_DEVICE].count; i++) {
		warn_of_bus_load(config, i);
		warn_of_currents(&config->devices[i]);
	}
}
