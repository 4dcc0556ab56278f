#include "lib/chips/chip.h"

#include "util/text.h"

/* Each chip is defined in its family's tables.c. */
extern const struct chip chip_aw21036, chip_aw21024, chip_aw21018, chip_aw9120, chip_is31fl3196a,
	chip_aw21009, chip_aw21012, chip_is31fl3196, chip_is31fl3199, chip_sn3218, chip_is31fl3218;

/* The parts that are written from their datasheets come first. */
static const struct chip *const chips[] = {
	&chip_aw21036,	   &chip_aw21024, &chip_aw21018,    &chip_aw9120,
	&chip_is31fl3196a, &chip_aw21009, &chip_aw21012,    &chip_is31fl3196,
	&chip_is31fl3199,  &chip_sn3218,  &chip_is31fl3218,
};

const struct chip *chip_at(unsigned index)
{
	return index < ARRAY_SIZE(chips) ? chips[index] : NULL;
}

int chip_find(const char *name, const struct chip **chip, struct error *error)
{
	struct nearest nearest = {.word = name};

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		if (same_word(name, chips[i]->name)) {
			*chip = chips[i];
			return 0;
		}
	}
	error_set(error, "unknown chip '%.40s' (there are", name);
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		nearest_consider(&nearest, chips[i]->name);
		error_append(error, " %s%s", chips[i]->name, i + 1 < ARRAY_SIZE(chips) ? "," : ")");
	}
	nearest_suggest(&nearest, error);
	return -EINVAL;
}

bool chips_name_those(unsigned set, struct error *error)
{
	const char *before = "; these have it: ";

	for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
		if (set >> i & 1) {
			error_append(error, "%s%s", before, chips[i]->name);
			before = ", ";
		}
	}
	return set != 0;
}

bool chip_has_address(const struct chip *chip, unsigned address)
{
	for (const uint8_t *own = chip->addresses; *own; own++)
		if (*own == address)
			return true;
	return false;
}

const struct chip *chip_with_id(const struct chip *like, unsigned address, unsigned id)
{
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (chips[i]->driver == like->driver &&
		    chips[i]->id_register == like->id_register && chips[i]->id == id &&
		    (chip_has_address(chips[i], address) || !chip_has_address(like, address)))
			return chips[i];
	return NULL;
}

bool chip_is_related(const struct chip *chip, unsigned id)
{
	return chip->family_id_mask && !((id ^ chip->id) & chip->family_id_mask);
}

const struct register_row *chip_register(const struct chip *chip, unsigned address)
{
	for (const struct register_row *row = chip->registers; row->name; row++)
		if (address >= row->address && address - row->address < row->count)
			return row;
	return NULL;
}

void register_append_name(const struct chip *chip, unsigned address, char *text, size_t size)
{
	const struct register_row *row = chip_register(chip, address);

	text_append(text, size, "%s", row ? row->name : "?");
	if (!row || row->naming == NAME_PLAIN)
		return;

	const unsigned index = address - row->address;

	if (row->naming == NAME_LOW_HIGH)
		text_append(text, size, "%02u%c", index / 2, index % 2 ? 'H' : 'L');
	else if (row->naming == NAME_TWO_DIGITS)
		text_append(text, size, "%02u", index);
	else
		text_append(text, size, "%u", row->naming == NAME_FROM_1 ? index + 1 : index);
}
