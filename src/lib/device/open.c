/* Taking hold of a chip, and letting go. */
#include <stdlib.h>
#include <string.h>

#include "lib/device/remember.h"
#include "lib/io/spot_check.h"
#include "lib/state/other_folders.h"
#include "lib/state/runtime.h"
#include "util/descriptor.h"

void chipctl_set_lock_wait(struct chipctl_device *device, unsigned milliseconds)
{
	device->lock_wait_ms = milliseconds;
}

const char *chipctl_holder(const struct chipctl_device *device)
{
	return device->holder;
}

static int lock_address(struct chipctl_device *device)
{
	const int result = connection_lock_front(&device->connection, device->lock_wait_ms,
						 device->place.front_bus, device->holder);

	if (result < 0)
		return result;
	return bus_lock(&device->connection.bus, false, device->lock_wait_ms, device->holder,
			&device->error);
}

/* A broadcast reaches every chip of the family, so nobody may be holding any of them. */
static int lock_chips(struct chipctl_device *device)
{
	struct bus *bus = &device->connection.bus;

	for (unsigned i = 0; place_is_broadcast(&device->place) && chip_at(i); i++) {
		if (chip_at(i)->broadcast_address != device->place.address)
			continue;
		for (const uint8_t *own = chip_at(i)->addresses; *own; own++) {
			bus->address = *own;

			const int result = lock_address(device);

			if (result < 0)
				return result;
		}
	}
	bus->address = device->place.address;
	return lock_address(device);
}

static int connect_and_lock(struct chipctl_device *device)
{
	struct bus *bus = &device->connection.bus;
	int result = connection_open(&device->connection);

	if (result < 0)
		return result;
	result = bus->transport->select(bus, device->place.address);
	if (result == -EBUSY)
		return fail(&device->error, EBUSY,
			    "a kernel driver owns this address; remove its overlay, or unbind it "
			    "under /sys/bus/i2c/devices");
	if (result < 0)
		return fail(&device->error, -result, "the adapter refuses this address: %s",
			    strerror(-result));
	return lock_chips(device);
}

static int load(struct chipctl_device *device, int folder_fd, bool holds_lock)
{
	struct store *store = &device->store;
	const struct remembered before = store->saved.settings;
	struct error damage = {0};
	const int had_draw_file = store_load(store, &device->place, folder_fd,
					     holds_lock ? &damage : NULL, &device->error);

	if (had_draw_file < 0)
		return had_draw_file;
	if (damage.text[0])
		device_warn(device, "%s", damage.text);
	other_folders_consult(store, device->place.chip, folder_fd, holds_lock);
	device->light = store->saved.light;
	if (device->place.chip->shadow_levels && !device->connection.bits_sent)
		memcpy(&device->connection.cache.value[device->place.chip->shadow_levels],
		       store->saved.sent, sizeof(store->saved.sent));
	if (device->has_lent)
		tiers_take_later_limits(&device->tiers, &before, &store->saved.settings);
	device_merge_settings(device);
	store->may_have_cache_file = holds_lock;
	/* Only a killed program leaves a draw file, and then the whole chip has to be read. */
	device->connection.spot.may_begin = holds_lock && !had_draw_file;
	/* Its content moves to the state file, since we may have no budget to keep it up for. */
	if (holds_lock && had_draw_file && device_save(device, &device->error) == 0)
		store_remove_draw_file(store);
	return 0;
}

static int load_and_check(struct chipctl_device *device)
{
	const struct chip *chip = device->place.chip;
	struct bus *bus = &device->connection.bus;
	int result = runtime_open(true, &device->error);

	if (result < 0)
		return result;
	device->store.folder_fd = result;
	result = load(device, device->store.folder_fd, true);
	if (result < 0)
		return result;
	if (chipctl_validate(device, NULL) < 0)
		return -EINVAL;
	if (bus->max_write < chip->register_bytes || bus->max_read < chip->register_bytes)
		return fail(&device->error, EOPNOTSUPP,
			    "this adapter has only byte transfers, and the chip needs words; use "
			    "another bus");
	if (place_is_simulated(&device->place) && !place_is_broadcast(&device->place)) {
		sim_plug(sim_file_lock(&bus->sim), chip->name, bus->address,
			 (uint32_t)device->tiers.merged.value[SETTING_REXT], clock_now());
		sim_file_unlock(&bus->sim);
	}
	return 0;
}

int device_finish_open(struct chipctl_device *device)
{
	connection_forget(&device->connection);
	device->commit.signature = 0;

	int result = device_label_error(device, load_and_check(device));

	if (result < 0)
		return result;
	result = device_identify(device);

	const bool has_line = strcmp(device->enable.raised, device->tiers.merged.enable_gpio) == 0;

	/* A limit that was named for a silent chip holds once it answers. */
	if (result < 0 && result != -ENODEV && has_line && !device->store.saved.of_another_part)
		remember_before_write(device);
	return result;
}

int chipctl_open(struct chipctl_device *device)
{
	if (chipctl_is_open(device))
		return 0;

	device->holder[0] = '\0';

	/* Bad input is named before a missing bus is. */
	int result = device->recalled && device->tiers.stage >= TIERS_CHECKED
			     ? 0
			     : chipctl_recall(device);

	if (result < 0)
		return result;
	result = connect_and_lock(device);
	result = result < 0 ? device_label_error(device, result) : device_finish_open(device);
	if (result < 0)
		device_disconnect(device);
	return result;
}

static bool is_known_dark(const struct chipctl_device *device)
{
	const struct saved_state *saved = &device->store.saved;

	return device->connection.identified && saved->light.known &&
	       !memchr(saved->written_by_hand, true, sizeof(saved->written_by_hand)) &&
	       chipctl_saved_draw(device) == 0;
}

static int leave_files(struct chipctl_device *device)
{
	if (device->store.changed || store_is_lost(&device->store)) {
		const int result = device_save(device, &device->error);

		if (result < 0)
			return device_label_error(device, result);
	}
	if (device->store.draw_file)
		store_remove_draw_file(&device->store);
	spot_check_keep(&device->connection, device->commit.signature);
	return 0;
}

int chipctl_close(struct chipctl_device *device)
{
	if (!chipctl_is_open(device))
		return 0;
	/* Adopted levels were worked out with our settings, so they are not saved without them. */
	if (device->commit.takeover.is_pending && device->tiers.stage != TIERS_REMEMBERED)
		device->store.saved.light = (struct light_state){0};
	if (tiers_have_unsaved(&device->tiers, &device->store.saved.settings) &&
	    !device->commit.refused &&
	    settings_are_valid(device->place.chip, &device->tiers.merged))
		device->store.changed |= remember_settings(device, false);

	const int result = leave_files(device);

	/* A dark chip loses nothing when its enable pin goes low, and may never be used again. */
	if (is_known_dark(device))
		enable_end_need(&device->connection);
	device_disconnect(device);
	return result;
}

bool chipctl_is_wanted(const struct chipctl_device *device)
{
	return chipctl_is_open(device) && bus_lock_is_wanted(&device->connection.bus);
}

int chipctl_lend(struct chipctl_device *device)
{
	const int result = chipctl_close(device);

	/* Until it has used the bus, a handle takes unreadable levels from the saved state. */
	device->connection.bits_sent = 0;
	device->has_lent = true;
	return result;
}

void chipctl_free(struct chipctl_device *device)
{
	if (!device)
		return;
	chipctl_close(device);
	free(device->store.saved.kept);
	free(device);
}

static int load_unlocked(struct chipctl_device *device)
{
	CLEANUP(descriptor_close) const int fd = runtime_open(false, &device->error);

	device->recalled = true;
	if (fd < 0)
		return fd == -ENOENT ? 0 : fd;
	return load(device, fd, false);
}

int chipctl_recall(struct chipctl_device *device)
{
	if (!device->place.chip || !device->place.bus_name[0])
		return chipctl_validate(device, NULL);

	const int result = chipctl_is_open(device) ? 0 : load_unlocked(device);

	return device_label_error(device, result < 0 ? result : chipctl_validate(device, NULL));
}

bool chipctl_recall_suffices(const struct chipctl_device *device)
{
	return device->light.known &&
	       !tiers_have_unsaved(&device->tiers, &device->store.saved.settings);
}
