#include "lib/io/protection.h"

#include "lib/chips/common/noted.h"

int protection_read(struct connection *connection, unsigned address, uint16_t *value)
{
	const struct chip *chip = connection->place->chip;
	const int index = noted_index(chip, address);
	const int result = connection_read(connection, address, value, 1);

	if (result < 0 || index < 0)
		return result;

	const uint16_t settings = *value & (uint16_t)noted_mask(chip, NULL, address);
	const int written = settings ? connection_write(connection, address, &settings, 1) : 0;

	if (connection->store->saved.notes[index] != (NOTE_VALID | settings)) {
		connection->cache.known[address] = false;
		shadow_set(&connection->cache, SHADOW_NOTES + (unsigned)index, 0);
		store_follow_cache(connection->store, chip, &connection->cache,
				   SHADOW_NOTES + (unsigned)index);
	}
	return written;
}
