/* Whether a chip still holds what it was sent. */
#include <string.h>

#include "lib/device/patterns.h"
#include "lib/device/remember.h"
#include "util/clock.h"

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

/* Whether a restart is needed to be sure of patterns on a chip that cannot be read. */
static bool runs_unseen(const struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;

	return !chip->readable && device->connection.cache.known[chip->enable_register] &&
	       pattern_channels(device->light.patterns) && !device->commit.holds_lit;
}

/*
 * A restart begins in the dark, and the chip's phase is not known. So a pattern is first told to
 * stop in the dark, and restarted by a later call. One that stops by itself is never restarted.
 */
static bool is_ready_for_restart(struct chipctl_device *device)
{
	struct commit *commit = &device->commit;

	if (!runs_unseen(device) || commit->winds_down) {
		commit->winds_down = false;
		return true;
	}
	commit->holds_lit = patterns_hold_lit(device);
	commit->winds_down = !device->tiers.merged.value[SETTING_PATTERN_HOLD];
	return false;
}

int chipctl_verify(struct chipctl_device *device, bool may_restart)
{
	const struct light_state *light = &device->light;
	const uint64_t steady = light_lit_channels(light) & ~pattern_channels(light->patterns);
	uint16_t value = 0;
	int result = device_require_chip(device);

	if (result == 0)
		remember_repair(device);
	device->commit.keeps_engine = !may_restart || !is_ready_for_restart(device);
	if (result < 0 || (!may_restart && !steady))
		return result;

	const unsigned address = device->place.chip->enable_register;
	/* A chip that cannot be read may always have lost it. */
	const bool can_tell =
		device->place.chip->readable && device->connection.cache.known[address];

	result = can_tell ? connection_read(&device->connection, address, &value, 1) : 0;
	if (result < 0)
		return result;

	const unsigned changed = can_tell ? value ^ device->connection.cache.value[address] : 0;
	/* A dark chip that saves power may read as disabled, which is no reset. */
	const bool may_be_saving = changed == 1 &&
				   (value & device->tiers.merged.value[SETTING_POWER_SAVE]) &&
				   !light_lit_channels(light);
	const bool lost = changed && !may_be_saving;

	if (changed || !can_tell)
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

uint64_t chipctl_verify_time(const struct chipctl_device *device, uint64_t least)
{
	const struct commit *commit = &device->commit;

	if (!runs_unseen(device))
		return 0;
	if (commit->winds_down)
		return commit->dark_at;
	if (patterns_hold_lit(device))
		return patterns_cycle_over_at(device, commit->engine_started_at);
	return device->tiers.merged.value[SETTING_PATTERN_HOLD] ? NEVER
								: commit->engine_started_at + least;
}
