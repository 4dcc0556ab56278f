/* Whether a chip still holds what it was sent. */
#include <string.h>

#include "lib/light/patterns.h"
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
	       pattern_channels(device->light.patterns) &&
	       device->commit.engine.phase != ENGINE_HOLDING;
}

/*
 * A restart begins in the dark, and the chip's phase is not known. So a pattern is first told to
 * stop in the dark, and restarted by a later call. One that stops by itself is never restarted.
 */
static bool is_ready_for_restart(struct chipctl_device *device)
{
	struct engine_state *engine = &device->commit.engine;

	if (engine->phase == ENGINE_STOPPING) {
		engine->phase = ENGINE_CYCLING;
		return true;
	}
	if (!runs_unseen(device))
		return true;
	if (patterns_hold_lit(device))
		engine->phase = ENGINE_HOLDING;
	else if (!device->tiers.merged.value[SETTING_PATTERN_HOLD])
		engine->phase = ENGINE_STOPPING;
	return false;
}

int chipctl_verify(struct chipctl_device *device, bool may_restart)
{
	const struct light_state *light = &device->light;
	const uint64_t steady =
		chipctl_lit_channels(light->level) & ~pattern_channels(light->patterns);
	uint16_t value = 0;
	int result = device_require_chip(device);

	if (result < 0)
		return result;
	if (device->store.failing || store_is_lost(&device->store))
		chipctl_save(device);

	const bool restarts = may_restart && is_ready_for_restart(device);

	if (device->commit.engine.trust != TRUST_ALL)
		device->commit.engine.trust = restarts ? TRUST_NONE : TRUST_UNCHANGED;
	if (!may_restart && !steady)
		return 0;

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
				   !chipctl_lit_channels(light->level);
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
	const struct engine_state *engine = &device->commit.engine;

	if (!runs_unseen(device))
		return 0;
	if (engine->phase == ENGINE_STOPPING)
		return engine->dark_at;
	if (patterns_hold_lit(device))
		return patterns_cycle_over_at(device, engine->started_at);
	return device->tiers.merged.value[SETTING_PATTERN_HOLD] ? NEVER
								: engine->started_at + least;
}
