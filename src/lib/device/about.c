/* What the library can say without a device. */
#include "lib/device/device.h"

const char *chipctl_version(void)
{
	return CHIPCTL_VERSION;
}

const char *chipctl_chip_name(unsigned index)
{
	return chip_at(index) ? chip_at(index)->name : NULL;
}

bool chipctl_chip_info(unsigned index, struct chipctl_chip_info *info)
{
	const struct chip *chip = chip_at(index);

	if (chip)
		*info = (struct chipctl_chip_info){chip->name, chip->channels, chip->pwm_bits,
						   chip->addresses, chip->current_range};
	return chip != NULL;
}

const char *chipctl_flag_name(unsigned flag)
{
	static const char *const names[] = {
		"standby",	    "power-on",	     "pattern-running",
		"pattern-ended",    "under-voltage", "over-temperature",
		"thermal-roll-off", "rext-open",     "rext-short",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (flag == 1U << i)
			return names[i];
	return NULL;
}
