#include "lib/chips/common/noted.h"

unsigned noted_mask(const struct chip *chip, const struct settings *named_in, unsigned address)
{
	const struct setting *row = NULL;
	unsigned mask = 0;

	for (size_t i = 0; (row = driver_setting(chip, i)); i++)
		if (row->mask && driver_resolve(chip, row, row->address) == address &&
		    (!named_in || named_in->named[row->id]))
			mask |= row->mask;
	return mask;
}

int noted_index(const struct chip *chip, unsigned address)
{
	int index = 0;

	for (const struct register_row *row = chip->registers; row->name && index < NOTE_COUNT;
	     row++) {
		if (!(row->access & REG_CLEARS) || !noted_mask(chip, NULL, row->address))
			continue;
		if (row->address == address)
			return index;
		index++;
	}
	return -1;
}
