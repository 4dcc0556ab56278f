/* What a frame costs on the wire, found by planning one for a chip that takes everything. */
#include <string.h>

#include "lib/device/duty.h"
#include "lib/io/planner.h"

static int read_zeros(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
		      size_t in_length)
{
	(void)bus;
	(void)out;
	(void)out_length;
	if (in_length)
		memset(in, 0, in_length);
	return 0;
}

static void skip_wait(struct bus *bus, unsigned microseconds)
{
	(void)bus;
	(void)microseconds;
}

static const struct bus_transport nowhere = {.transfer = read_zeros, .wait = skip_wait};

/* Returns the bit-times that it takes to bring the chip behind `dry` to this light. */
static unsigned count_bits(const struct chipctl_device *device, struct connection *dry,
			   const struct light_state *light)
{
	struct wanted wanted;
	struct steps steps;

	duty_want(device, light, &wanted);
	planner_begin(dry, &steps);
	device->place.chip->driver->plan(&wanted, &steps);
	dry->bits_sent = 0;
	planner_finish(dry, &device->tiers.merged, &steps, 0);
	return (unsigned)dry->bits_sent;
}

unsigned chipctl_frame_bits(const struct chipctl_device *device, uint64_t channels)
{
	struct light_state light = LIGHT_DARK;
	struct store unsaved = {0};
	struct connection dry = {
		.place = &device->place,
		.store = &unsaved,
		.error = NO_MESSAGE,
		.bus = {.transport = &nowhere,
			.max_write = BUS_MAX_WRITE,
			.max_read = BUS_MAX_WRITE},
	};
	const char *key = NULL;

	/* No frame is ever sent to the broadcast address, or with settings that are refused. */
	if (place_check(&device->place, &key, NO_MESSAGE) < 0 ||
	    place_is_broadcast(&device->place) ||
	    !settings_are_valid(device->place.chip, &device->tiers.merged))
		return 0;
	connection_read_back(&dry);
	count_bits(device, &dry, &light);

	/* Bright, so that every byte of a level changes, and no two alike. */
	for_each_channel (i, channels, device->place.chip->channels)
		light.level[i] = (uint16_t)(CHIPCTL_LEVEL_MAX - 700 * i);
	return count_bits(device, &dry, &light);
}
