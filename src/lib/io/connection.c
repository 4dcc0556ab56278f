/* Register transfers: traced, counted, and explained when they fail. */
#include <stdio.h>
#include <string.h>

#include "lib/device/device.h"
#include "util/text.h"

#define PROBE_BITS 11
#define REPEATED_START_BITS 10

void device_forget(struct chipctl_device *device)
{
	device->identified = false;
	device->has_read_back = false;
	memset(device->cache.known, 0, sizeof(device->cache.known));
}

static void append_register(const struct chip *chip, unsigned address, char *line, size_t size)
{
	const struct register_row *row = chip_register(chip, address);
	char name[16] = "?";

	if (row)
		register_name(row, address, name, sizeof(name));
	text_append(line, size, "%s", name);
}

static void trace(const struct chipctl_device *device, const char *verb, unsigned address,
		  const uint16_t *values, size_t count, int result)
{
	char line[sizeof(device->label) + 384];

	if (!device->trace)
		return;
	snprintf(line, sizeof(line), "%s %s", device->label, verb);
	if (count > 0) {
		text_append(line, sizeof(line), " 0x%02x ", address);
		append_register(device->chip, address, line, sizeof(line));
	}
	if (count > 1) {
		text_append(line, sizeof(line), "..");
		append_register(device->chip, address + (unsigned)count - 1, line, sizeof(line));
	}
	for (size_t i = 0; values && i < count; i++)
		text_append(line, sizeof(line), "%s %0*x", i ? "" : ":",
			    2 * (int)device->chip->register_bytes, values[i]);
	if (result < 0)
		text_append(line, sizeof(line), " (failed: %s)", strerror(-result));
	device->trace(line);
}

static int explain(struct chipctl_device *device, int result)
{
	if (result >= 0)
		return 0;
	if (bus_no_answer(result))
		error_set(&device->error,
			  "no answer; check the wiring, power and EN, or run 'ledctl detect %s'",
			  device->bus_name);
	else if (result == -ETIMEDOUT)
		error_set(&device->error, "the bus is stuck; check SDA, SCL and their pull-ups");
	else
		error_set(&device->error, "a transfer failed: %s", strerror(-result));
	device_forget(device);
	return device_blame(device, result);
}

int device_write(struct chipctl_device *device, unsigned address, const uint16_t *values,
		 size_t count)
{
	uint8_t bytes[2 * BUS_MAX_WRITE] = {0};
	size_t length = 0;

	for (size_t i = 0; i < count && i < BUS_MAX_WRITE; i++) {
		if (device->chip->register_bytes == 2)
			bytes[length++] = (uint8_t)(values[i] >> 8);
		bytes[length++] = (uint8_t)values[i];
	}

	const int result =
		device->bus.transport->write(&device->bus, (uint8_t)address, bytes, length);

	device->bits_sent += bus_write_bits(length);
	device->needs_second_look |= address == device->chip->enable_register;
	trace(device, "write", address, values, count, result);
	/* It may have arrived all the same, and been one that needs quiet after it. */
	if (result < 0)
		device->bus.transport->wait(&device->bus, MAX_SETTLE_US);
	for (size_t i = 0; i < count; i++)
		shadow_set(&device->cache, address + (unsigned)i, values[i]);
	return explain(device, result);
}

/* Reading is the only chance to see a flag that clears. */
static void keep_flags(struct chipctl_device *device, unsigned address, uint16_t value)
{
	for (const struct flag_row *flag = device->chip->flags; flag->flag; flag++) {
		if (flag->clears && flag->address == address &&
		    (value & flag->mask) == flag->bits) {
			device->saved.flags |= flag->flag;
			device->saved_changed = true;
		}
	}
}

int device_read(struct chipctl_device *device, unsigned address, uint16_t *values, size_t count)
{
	const size_t width = device->chip->register_bytes;
	const size_t most = device->chip->takes_blocks ? device->bus.max_read : 1;

	for (size_t done = 0; done < count;) {
		const size_t part = count - done < most ? count - done : most;
		const unsigned first = address + (unsigned)done;
		uint8_t bytes[BUS_MAX_WRITE] = {0};
		const int result = device->bus.transport->read(&device->bus, (uint8_t)first, bytes,
							       part * width);

		for (size_t i = 0; result >= 0 && i < part; i++) {
			values[done + i] =
				(uint16_t)(width == 2 ? bytes[2 * i] << 8 | bytes[2 * i + 1]
						      : bytes[i]);
			keep_flags(device, first + (unsigned)i, values[done + i]);
		}
		device->bits_sent += bus_write_bits(part * width) + REPEATED_START_BITS;
		trace(device, "read", first, result < 0 ? NULL : values + done, part, result);
		if (result < 0)
			return explain(device, result);
		done += part;
	}
	return 0;
}

int device_probe(struct chipctl_device *device)
{
	const int result = device->bus.transport->probe(&device->bus);

	/* On such an adapter, the first write has to show whether the chip is there. */
	if (result == -EOPNOTSUPP)
		return 0;
	device->bits_sent += PROBE_BITS;
	trace(device, "probe", 0, NULL, 0, result);
	return explain(device, result);
}

uint64_t chipctl_bits_sent(const struct chipctl_device *device)
{
	return device->bits_sent;
}
