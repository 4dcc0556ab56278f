/* Taking hold of a chip, and letting go. */
#include <string.h>
#include <unistd.h>

#include "lib/device/device.h"
#include "util/channels.h"
#include "util/clock.h"

void chipctl_set_trace(struct chipctl_device *device, void (*trace)(const char *line))
{
	device->trace = trace;
}

void chipctl_set_lock_wait(struct chipctl_device *device, unsigned milliseconds)
{
	device->lock_wait_ms = milliseconds;
}

const char *chipctl_holder(const struct chipctl_device *device)
{
	return device->holder;
}

bool chipctl_is_open(const struct chipctl_device *device)
{
	return device->bus.transport != NULL;
}

int device_require_open(struct chipctl_device *device)
{
	return chipctl_is_open(device) ? 0 : fail(&device->error, EBADF, "the device is not open");
}

bool device_is_broadcast(const struct chipctl_device *device)
{
	return device->address == device->chip->broadcast_address;
}

uint64_t device_now(struct chipctl_device *device)
{
	const struct bus_transport *transport = device->bus.transport;

	return transport && transport->now ? transport->now(&device->bus) : clock_now();
}

static int refuse_broadcast(struct chipctl_device *device)
{
	return refuse(&device->error,
		      "0x%02x is the broadcast address, which takes only 'reg write'",
		      device->address);
}

int device_require_chip(struct chipctl_device *device)
{
	const int result = device_require_open(device);

	return result == 0 && device_is_broadcast(device) ? refuse_broadcast(device) : result;
}

int device_require_channels(struct chipctl_device *device, uint64_t channels)
{
	const int result = device_require_chip(device);

	if (result == 0 && (!channels || channels > all_channels(device->chip->channels)))
		return refuse(&device->error, "the channels must be some of the %s's 1-%u",
			      device->chip->name, device->chip->channels);
	return result;
}

int device_require_function(struct chipctl_device *device, bool (*has)(const struct chip *chip),
			    const char *function)
{
	unsigned able = 0;

	if (has(device->chip))
		return 0;
	for (unsigned i = 0; chip_at(i); i++)
		able |= has(chip_at(i)) ? 1U << i : 0;
	error_set(&device->error, "the %s has no way to %s", device->chip->name, function);
	chips_name_those(able, &device->error);
	return -EINVAL;
}

static int open_folder(struct chipctl_device *device)
{
	char path[PATH_MAX];

	if (device->folder_fd >= 0)
		return 0;

	const int fd = runtime_open(true, path, sizeof(path), &device->error);

	device->folder_fd = fd < 0 ? -1 : fd;
	return fd < 0 ? fd : 0;
}

int device_connect(struct chipctl_device *device)
{
	struct bus_place place;

	bus_locate(device->bus_name, &place);
	if (!chipctl_is_simulated(device))
		return i2cdev_open(&device->bus, &place, &device->error);

	const int result = open_folder(device);

	return result < 0
		       ? result
		       : simbus_open(&device->bus, device->folder_fd, place.name, &device->error);
}

void device_disconnect(struct chipctl_device *device)
{
	if (chipctl_is_open(device))
		device->bus.transport->close(&device->bus);
	device->bus = (struct bus){0};
	device_release_enable(device);
	draw_file_unmap(device);
	if (device->folder_fd >= 0)
		close(device->folder_fd);
	device->folder_fd = -1;
}

static int select_address(struct chipctl_device *device)
{
	const int result = device->bus.transport->select(&device->bus, device->address);

	if (result == -EBUSY)
		return fail(&device->error, EBUSY,
			    "a kernel driver owns this address; remove its overlay, or unbind it "
			    "under /sys/bus/i2c/devices");
	if (result < 0)
		error_set(&device->error, "the adapter refuses this address: %s",
			  strerror(-result));
	return result;
}

/* A broadcast reaches every chip of the family, so nobody may be holding any of them. */
static int lock_chips(struct chipctl_device *device)
{
	struct bus *bus = &device->bus;
	int result = 0;

	for (unsigned i = 0; device_is_broadcast(device) && chip_at(i); i++) {
		const struct chip *chip = chip_at(i);

		for (const uint8_t *own = chip->addresses; result == 0 && *own; own++) {
			bus->address = *own;
			if (chip->broadcast_address == device->address)
				result = bus_lock(bus, device->lock_wait_ms, device->holder,
						  &device->error);
		}
	}
	bus->address = device->address;
	return result < 0 ? result
			  : bus_lock(bus, device->lock_wait_ms, device->holder, &device->error);
}

static int check_adapter(struct chipctl_device *device)
{
	const size_t needed = device->chip->register_bytes;

	if (device->bus.max_write >= needed && device->bus.max_read >= needed)
		return 0;
	return fail(
		&device->error, EOPNOTSUPP,
		"this adapter has only byte transfers, and the chip needs words; use another bus");
}

int device_start(struct chipctl_device *device)
{
	int result = open_folder(device);

	device_forget(device);
	state_name_files(device);
	if (result == 0)
		result = state_load(device, device->folder_fd, true);
	if (result == 0)
		result = chipctl_validate(device, NULL);
	if (result == 0)
		result = check_adapter(device);
	if (result == 0 && chipctl_is_simulated(device) && !device_is_broadcast(device) &&
	    simbus_plug(&device->bus, device->chip->name,
			(uint32_t)device->settings.value[SETTING_REXT]) < 0)
		result = fail(&device->error, ENOSPC, "the simulated bus is full");
	return device_blame(device, result) < 0 ? result : device_identify(device);
}

int chipctl_open(struct chipctl_device *device)
{
	if (chipctl_is_open(device))
		return 0;

	device->holder[0] = '\0';

	/* Bad input is named before a missing bus is. */
	int result = device->recalled && device->settings_checked ? 0 : chipctl_recall(device);

	if (result < 0)
		return result;
	result = device_connect(device);
	if (result == 0)
		result = select_address(device);
	if (result == 0)
		result = lock_chips(device);
	if (device_blame(device, result) == 0)
		result = device_start(device);
	if (result < 0)
		device_disconnect(device);
	return result;
}

static bool has_settings_to_remember(const struct chipctl_device *device)
{
	const struct settings *remembered = &device->saved.settings;

	for (size_t id = 0; id < SETTING_COUNT; id++)
		if (device->given.named[id] &&
		    (!remembered->named[id] ||
		     !settings_agree(remembered, &device->given, (enum setting_id)id)))
			return true;
	return false;
}

int chipctl_close(struct chipctl_device *device)
{
	const char *key = NULL;
	struct error unused;

	if (!chipctl_is_open(device))
		return 0;
	if (has_settings_to_remember(device) && !device->refused &&
	    settings_check(device->chip, &device->settings, &key, &unused) == 0) {
		settings_overlay(&device->saved.settings, &device->given);
		device->saved_changed = true;
	}

	const int result = device_blame(device, state_close(device));

	device_disconnect(device);
	return result;
}

int chipctl_recall(struct chipctl_device *device)
{
	char path[PATH_MAX];
	int result = 0;

	if (!device->chip || !device->bus_name[0])
		return chipctl_validate(device, NULL);
	if (!chipctl_is_open(device)) {
		const int fd = runtime_open(false, path, sizeof(path), &device->error);

		state_name_files(device);
		device->recalled = true;
		result = fd == -ENOENT ? 0 : fd;
		if (fd >= 0) {
			result = state_load(device, fd, false);
			close(fd);
		}
	}
	return device_blame(device, result < 0 ? result : chipctl_validate(device, NULL));
}

bool chipctl_recall_suffices(const struct chipctl_device *device)
{
	return device->light.known && !has_settings_to_remember(device);
}

const char *chipctl_take_warning(struct chipctl_device *device)
{
	const bool has_warning = device->has_warning;

	device->has_warning = false;
	return has_warning ? device->warning.text : NULL;
}
