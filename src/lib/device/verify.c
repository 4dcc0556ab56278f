/* Whether a chip still holds what it was sent. */
#include <string.h>

#include "lib/device/patterns.h"
#include "lib/device/remember.h"

/* Beyond this, two patterns' common start is not waited for. */
#define MAX_COMMON_CYCLE_MS 600000U

/* Reads all that can be read. What cannot is still believed if the rest is as it was left. */
static int compare_all(struct chipctl_device *device)
{
	const struct shadow sent = device->connection.cache;

	connection_forget(&device->connection);

	const int result = device_read_back(device);

	if (result < 0)
		return result;
	for (unsigned address = 0; address < SHADOW_NOTES; address++)
		if (device->connection.cache.known[address] &&
		    !shadow_is(&sent, address, device->connection.cache.value[address]))
			return 0;
	device->connection.cache = sent;
	return 0;
}

int chipctl_verify(struct chipctl_device *device, bool may_restart)
{
	const struct light_state *light = &device->light;
	const uint64_t steady = light_lit_channels(light) & ~pattern_channels(light->patterns);
	uint16_t value = 0;
	int result = device_require_chip(device);

	if (result == 0)
		remember_repair(device);
	device->commit.keeps_engine = !may_restart;
	if (result < 0 || (!may_restart && !steady))
		return result;

	const unsigned address = device->place.chip->enable_register;
	/* A chip that cannot be read may always have lost it. */
	const bool can_tell =
		device->place.chip->readable && device->connection.cache.known[address];

	result = can_tell ? connection_read(&device->connection, address, &value, 1) : 0;
	if (result < 0)
		return result;

	const bool lost = can_tell && value != device->connection.cache.value[address];

	if (lost || !can_tell)
		connection_forget(&device->connection);
	else if (device->connection.wrote_enable)
		result = compare_all(device);
	device->connection.wrote_enable = false;
	return result < 0 ? result : lost;
}

void chipctl_forget(struct chipctl_device *device)
{
	connection_forget(&device->connection);
	memset(device->store.saved.notes, 0, sizeof(device->store.saved.notes));
}

static uint64_t common_cycle_ms(uint64_t a, uint64_t b)
{
	for (uint64_t common = a; a && b && common <= MAX_COMMON_CYCLE_MS; common += a)
		if (common % b == 0)
			return common;
	return a > b ? a : b;
}

uint64_t chipctl_verify_time(const struct chipctl_device *device, uint64_t least)
{
	const struct chip *chip = device->place.chip;
	const struct pattern *patterns = device->light.patterns;

	if (chip->readable || !device->connection.cache.known[chip->enable_register])
		return 0;

	const uint64_t cycle = common_cycle_ms(patterns_cycle_ms(chip, patterns[0]),
					       patterns_cycle_ms(chip, patterns[1])) *
			       MILLISECOND;

	return cycle ? device->commit.engine_started_at + (least + cycle - 1) / cycle * cycle : 0;
}
