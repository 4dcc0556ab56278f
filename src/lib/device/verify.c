/* Whether a chip still holds what it was sent. */
#include <string.h>

#include "lib/device/device.h"
#include "util/channels.h"
#include "util/clock.h"

/* Beyond this, two patterns' common start is not waited for. */
#define MAX_COMMON_CYCLE_MS 600000U

/* Reads all that can be read. What cannot is still believed if the rest is as it was left. */
static int look_again(struct chipctl_device *device)
{
	const struct shadow sent = device->cache;

	device_forget(device);

	const int result = device_read_back(device);

	for (unsigned address = 0; result == 0 && address < SHADOW_NOTES; address++)
		if (device->cache.known[address] &&
		    !shadow_is(&sent, address, device->cache.value[address]))
			return 0;
	if (result == 0)
		device->cache = sent;
	return result;
}

static bool has_steady_light(const struct light_state *light)
{
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (light->level[i] && !(pattern_channels(light->patterns) & channel_bit(i)))
			return true;
	return false;
}

int chipctl_verify(struct chipctl_device *device, bool may_restart)
{
	uint16_t value = 0;
	int result = device_require_chip(device);

	device->spares_engine = !may_restart;
	if (result < 0 || (!may_restart && !has_steady_light(&device->light)))
		return result;

	const unsigned address = device->chip->enable_register;
	/* A chip that cannot be read may always have lost it. */
	const bool can_tell = device->chip->readable && device->cache.known[address];

	result = can_tell ? device_read(device, address, &value, 1) : 0;
	if (result < 0)
		return result;

	const bool lost = can_tell && value != device->cache.value[address];

	if (lost || !can_tell)
		device_forget(device);
	else if (device->needs_second_look)
		result = look_again(device);
	device->needs_second_look = false;
	return result < 0 ? result : lost;
}

void chipctl_distrust(struct chipctl_device *device)
{
	device_forget(device);
	memset(device->saved.notes, 0, sizeof(device->saved.notes));
}

static uint64_t cycle_ms(const struct chip *chip, struct pattern pattern)
{
	if (!pattern.channels)
		return 0;
	chip->driver->fit_times(chip, 255, pattern.time_ms);
	return (uint64_t)pattern.time_ms[RISE] + pattern.time_ms[ON] + pattern.time_ms[FALL] +
	       pattern.time_ms[OFF];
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
	const struct chip *chip = device->chip;
	const struct pattern *patterns = device->light.patterns;

	if (chip->readable || !device->cache.known[chip->enable_register])
		return 0;

	const uint64_t cycle =
		common_cycle_ms(cycle_ms(chip, patterns[0]), cycle_ms(chip, patterns[1])) *
		MILLISECOND;

	return cycle ? device->engine_started_at + (least + cycle - 1) / cycle * cycle : 0;
}
