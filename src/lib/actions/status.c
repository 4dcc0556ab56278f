/* Learning from a chip what it is and how it fares. */
#include <stdio.h>
#include <string.h>

#include "lib/actions/registers.h"

int chipctl_identity(struct chipctl_device *device, struct chipctl_identity *identity)
{
	const struct chip *chip = device->place.chip;
	struct chipctl_identity *known = &device->identity;
	uint16_t version = 0;
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	result = device_identify(device);
	if (result < 0)
		return result;
	if (chip->version_register && !known->version[0]) {
		result = connection_read(&device->connection, chip->version_register, &version, 1);
		if (result < 0)
			return result;
		snprintf(known->version, sizeof(known->version), "0x%02x", version);
	}
	if (chip->readable)
		snprintf(known->id, sizeof(known->id), "0x%02x", chip->id);
	*identity = *known;
	return 0;
}

static int read_flags(struct chipctl_device *device, unsigned *found)
{
	const struct flag_row *rows = device->place.chip->flags;
	uint16_t value = 0;
	int result = device->place.chip->readable ? device_identify(device)
						  : connection_probe(&device->connection);

	if (result < 0)
		return result;
	for (size_t i = 0; rows[i].flag; i++) {
		if (i == 0 || rows[i].address != rows[i - 1].address)
			result = registers_read(device, rows[i].address, &value);
		if (result < 0)
			return result;
		if ((value & rows[i].mask) == rows[i].bits)
			*found |= rows[i].flag;
	}
	return 0;
}

int chipctl_status(struct chipctl_device *device, unsigned *flags)
{
	int result = device_require_chip(device);
	unsigned found = 0;
	uint16_t notes[NOTE_COUNT];

	if (result < 0)
		return result;
	memcpy(notes, device->store.saved.notes, sizeof(notes));
	result = read_flags(device, &found);
	if (result < 0)
		return result;
	if (memcmp(notes, device->store.saved.notes, sizeof(notes)) != 0 &&
	    !((found | device->store.saved.flags) & (CHIPCTL_FLAG_POWER_ON | CHIPCTL_FLAG_STANDBY)))
		device_warn(device,
			    "its protection settings have been changed, perhaps by other software; "
			    "they are written again with its light");
	/* Standby stops the engine, whatever its registers say. */
	if (found & CHIPCTL_FLAG_STANDBY)
		found &= ~(unsigned)CHIPCTL_FLAG_PATTERN_RUNNING;
	*flags = found | device->store.saved.flags;
	device->store.changed |= device->store.saved.flags != 0;
	device->store.saved.flags = 0;
	return 0;
}

void chipctl_keep_flags(struct chipctl_device *device, unsigned flags)
{
	for (const struct flag_row *row = device->place.chip->flags; row->flag; row++)
		if (row->clears && (flags & row->flag))
			store_keep_flags(&device->store, row->flag);
}
