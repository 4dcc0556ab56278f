/* What a frame costs on the wire, found by planning one for a chip that takes everything. */
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"

static int take_write(struct bus *bus, uint8_t reg, const uint8_t *data, size_t length)
{
	(void)bus;
	(void)reg;
	(void)data;
	(void)length;
	return 0;
}

static int read_zeros(struct bus *bus, uint8_t reg, uint8_t *data, size_t length)
{
	memset(data, 0, length);
	return take_write(bus, reg, data, length);
}

static void skip_wait(struct bus *bus, unsigned microseconds)
{
	(void)bus;
	(void)microseconds;
}

static const struct bus_transport nowhere = {
	.write = take_write, .read = read_zeros, .wait = skip_wait};

unsigned chipctl_frame_bits(const struct chipctl_device *device, uint64_t channels)
{
	struct chipctl_device dummy;

	device_copy_closed(&dummy, device);
	dummy.bus = (struct bus){
		.transport = &nowhere, .max_write = BUS_MAX_WRITE, .max_read = BUS_MAX_WRITE};
	dummy.settings.enable_gpio[0] = '\0';
	dummy.identified = true;
	dummy.trace = NULL;
	dummy.light = (struct light_state){.known = true, .dimming = CHIPCTL_UNDIMMED};
	chipctl_commit(&dummy);

	/* Bright, so that every byte of a level changes, and no two alike. */
	for (unsigned i = 0; i < device->chip->channels; i++)
		if (channels & channel_bit(i))
			dummy.light.level[i] = (uint16_t)(CHIPCTL_LEVEL_MAX - 700 * i);
	dummy.bits_sent = 0;
	chipctl_commit(&dummy);
	return (unsigned)dummy.bits_sent;
}
