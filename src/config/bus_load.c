#include "config/bus_load.h"

#include <string.h>

#define DEFAULT_BUS_HZ 100000U
#define FAST_BUS_HZ 400000U

static uint64_t channels_in_use(const struct config *config, size_t device)
{
	uint64_t channels = config->devices[device].in_light ? 0 : UINT64_MAX;

	for (size_t i = 0; i < config->light_count; i++)
		channels |= light_channels_on(&config->lights[i], device);
	return channels;
}

static struct origin origin_of_fps(const struct config *config)
{
	const struct section *ledd = sections_find(&config->sections, SECTION_LEDD);
	const struct entry *fps = ledd ? section_entry(ledd, "fps") : NULL;

	return fps ? fps->origin : (struct origin){config->sections.files[0], 0};
}

void bus_load_check(const struct config *config, struct diagnostics *warnings)
{
	char bus[CHIPCTL_SETTING_SIZE] = "";

	for (size_t first = 0; first < config->device_count; first++) {
		unsigned bits = 0;

		for (size_t i = first; i < config->device_count; i++)
			if (config->devices[i].bus == first)
				bits += chipctl_frame_bits(config->devices[i].handle,
							   channels_in_use(config, i));
		chipctl_get_setting(config->devices[first].handle, "bus", bus, sizeof(bus));
		if (bits <= DEFAULT_BUS_HZ / config->fps || strcmp(bus, "sim") == 0)
			continue;
		diagnostics_add(
			warnings, origin_of_fps(config),
			"warning: at 100 kHz, bus %s carries %u frames a second, not %u, when "
			"all its lights change. On a Raspberry Pi, dtparam=i2c_arm_baudrate=400000 "
			"in /boot/firmware/config.txt gives it %u%s",
			bus, DEFAULT_BUS_HZ / bits, (unsigned)config->fps, FAST_BUS_HZ / bits,
			FAST_BUS_HZ / bits < config->fps
				? "; lower fps too, or move chips to another bus"
				: "");
	}
}
