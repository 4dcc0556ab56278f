#include "lib/chips/common/driver.h"

void driver_put_fields(struct steps *steps, const struct chip *chip, const struct wanted *wanted)
{
	const struct settings *settings = wanted->settings;
	const struct setting *row = NULL;

	for (size_t i = 0; (row = driver_setting(chip, i)); i++) {
		if (!row->mask)
			continue;

		const unsigned address = driver_resolve(chip, row, row->address);

		if (settings->named[row->id] || !wanted->written_by_hand[address])
			steps_put_bits(steps, address, row->mask,
				       (unsigned)settings->value[row->id]);
	}
}

unsigned driver_field_bits(const struct chip *chip, const struct settings *settings,
			   unsigned address)
{
	const struct setting *row = NULL;
	unsigned bits = 0;

	for (size_t i = 0; (row = driver_setting(chip, i)); i++)
		if (row->mask && driver_resolve(chip, row, row->address) == address)
			bits |= (unsigned)settings->value[row->id];
	return bits;
}

int driver_refuse_fine_dimming(const struct chip *chip, const struct settings *settings,
			       const char **key, struct error *error)
{
	*key = "dimming";
	if (settings->value[SETTING_DIMMING] != DIMMING_FINE)
		return 0;
	return refuse(error, "dimming=fine needs a current for each channel, which the %s lacks",
		      chip->name);
}
