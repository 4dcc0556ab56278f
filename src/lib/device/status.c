/* Learning from a chip what it is, what it holds and how it fares. */
#include <stdio.h>

#include "lib/device/device.h"

int device_check_id(struct chipctl_device *device)
{
	const struct chip *chip = device->chip;
	const int digits = 2 * (int)chip->register_bytes;
	uint16_t id = chip->id;

	const int result = chip->readable ? device_read(device, chip->id_register, &id, 1)
					  : device_probe(device);

	if (result < 0)
		return result;
	if (id != chip->id)
		return fail(
			&device->error, ENODEV,
			"%s: something else answers here: its ID reads 0x%0*x, not 0x%0*x; check "
			"the chip's name and address, or run 'ledctl detect %s'",
			device->label, digits, id, digits, chip->id, device->bus_name);
	device->identified = true;
	return 0;
}

int device_identify(struct chipctl_device *device)
{
	/* Several chips would answer at once. */
	if (device_is_broadcast(device))
		return 0;

	const int result = device_raise_enable(device);

	return result < 0 || device->identified ? result : device_check_id(device);
}

int chipctl_identity(struct chipctl_device *device, struct chipctl_identity *identity)
{
	const struct chip *chip = device->chip;
	struct chipctl_identity *known = &device->identity;
	uint16_t version = 0;
	int result = device_require_chip(device);

	if (result == 0)
		result = device_identify(device);
	if (result == 0 && chip->version_register && !known->version[0]) {
		result = device_read(device, chip->version_register, &version, 1);
		if (result == 0)
			snprintf(known->version, sizeof(known->version), "0x%02x", version);
	}
	if (result < 0)
		return result;
	if (chip->readable)
		snprintf(known->id, sizeof(known->id), "0x%02x", chip->id);
	*identity = *known;
	return 0;
}

static int read_back_run(struct chipctl_device *device, unsigned first, unsigned end)
{
	const int result = device_read(device, first, &device->cache.value[first], end - first);

	for (unsigned address = first; result == 0 && address < end; address++)
		device->cache.known[address] = true;
	return result;
}

int device_read_back(struct chipctl_device *device)
{
	int result = device_identify(device);
	unsigned first = 0;
	unsigned end = 0;

	if (result < 0 || device->has_read_back)
		return result;
	for (const struct register_row *row = device->chip->registers; row->name; row++) {
		if (!(row->access & REG_READ_BACK))
			continue;
		if (row->address != end) {
			result = read_back_run(device, first, end);
			if (result < 0)
				return result;
			first = row->address;
		}
		end = row->address + row->count;
	}
	result = read_back_run(device, first, end);
	for (unsigned i = 0; i < NOTE_COUNT; i++)
		shadow_set(&device->cache, SHADOW_NOTES + i, device->saved.notes[i]);
	device->has_read_back = result == 0;
	return result;
}

int chipctl_status(struct chipctl_device *device, unsigned *flags)
{
	const struct flag_row *rows = device->chip ? device->chip->flags : NULL;
	int result = device_require_chip(device);
	unsigned found = 0;
	uint16_t value = 0;

	if (result == 0)
		result = device->chip->readable ? device_identify(device) : device_probe(device);
	for (size_t i = 0; result == 0 && rows && rows[i].flag; i++) {
		if (i == 0 || rows[i].address != rows[i - 1].address)
			result = device_read(device, rows[i].address, &value, 1);
		if ((value & rows[i].mask) == rows[i].bits)
			found |= rows[i].flag;
	}
	if (result < 0)
		return result;
	/* Standby stops the engine, whatever its registers say. */
	if (found & CHIPCTL_FLAG_STANDBY)
		found &= ~(unsigned)CHIPCTL_FLAG_PATTERN_RUNNING;
	*flags = found | device->saved.flags;
	device->saved_changed |= device->saved.flags != 0;
	device->saved.flags = 0;
	return 0;
}

void chipctl_keep_flags(struct chipctl_device *device, unsigned flags)
{
	for (const struct flag_row *row = device->chip->flags; row->flag; row++) {
		if (row->clears && (flags & row->flag)) {
			device->saved.flags |= row->flag;
			device->saved_changed = true;
		}
	}
}
