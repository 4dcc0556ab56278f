#include "lib/device/protection.h"

#include "lib/chips/common/noted.h"

int protection_read(struct chipctl_device *device, unsigned address, uint16_t *value)
{
	const struct chip *chip = device->place.chip;
	struct connection *connection = &device->connection;
	const int index = noted_index(chip, address);
	const int result = connection_read(connection, address, value, 1);

	if (result < 0 || index < 0)
		return result;

	const uint16_t settings = *value & (uint16_t)noted_mask(chip, NULL, address);
	const int written = settings ? connection_write(connection, address, &settings, 1) : 0;

	if (device->store.saved.notes[index] != (NOTE_VALID | settings)) {
		connection->cache.known[address] = false;
		shadow_set(&connection->cache, SHADOW_NOTES + (unsigned)index, 0);
		store_follow_cache(&device->store, chip, &connection->cache,
				   SHADOW_NOTES + (unsigned)index);
	}
	return written;
}
