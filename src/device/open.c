/* Taking hold of a chip, and letting go. */
#include <string.h>
#include <unistd.h>

#include "device/device.h"

void chipctl_simulate(struct chipctl_device *device)
{
	device->simulate = true;
}

bool chipctl_is_simulated(const struct chipctl_device *device)
{
	return device->simulate || strcmp(device->bus_name, "sim") == 0;
}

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

static int check_adapter(struct chipctl_device *device)
{
	const size_t needed = device->chip->register_bytes;

	if (device->bus.longest_write >= needed && device->bus.longest_read >= needed)
		return 0;
	return fail(
		&device->error, EOPNOTSUPP,
		"this adapter has only byte transfers, and the chip needs words; use another bus");
}

int device_start(struct chipctl_device *device)
{
	int result = open_folder(device);

	device_forget(device);
	state_name(device, device->state_name, sizeof(device->state_name));
	if (result == 0)
		result = state_load(device, device->folder_fd, true);
	if (result == 0)
		result = chipctl_validate(device, NULL);
	if (result == 0)
		result = check_adapter(device);
	if (result == 0 && chipctl_is_simulated(device) &&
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
	int result = chipctl_recall(device);

	if (result < 0)
		return result;
	result = device_connect(device);
	if (result == 0)
		result = select_address(device);
	if (result == 0)
		result = bus_lock(&device->bus, device->lock_wait_ms, device->holder,
				  &device->error);
	if (device_blame(device, result) == 0)
		result = device_start(device);
	if (result < 0)
		device_disconnect(device);
	return result;
}

static bool has_settings_to_remember(const struct chipctl_device *device)
{
	const struct settings *remembered = &device->memory.settings;

	for (size_t id = 0; id < SETTING_COUNT; id++)
		if (device->given.named[id] &&
		    (!remembered->named[id] || remembered->value[id] != device->given.value[id]))
			return true;
	return false;
}

int chipctl_close(struct chipctl_device *device)
{
	const char *key = NULL;
	struct error unused;
	int result = 0;

	if (!chipctl_is_open(device))
		return 0;
	if (has_settings_to_remember(device) &&
	    settings_check(device->chip, &device->settings, &key, &unused) == 0) {
		settings_overlay(&device->memory.settings, &device->given);
		device->memory_changed = true;
	}
	if (device->memory_changed)
		result = device_blame(device, state_save(device));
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

		state_name(device, device->state_name, sizeof(device->state_name));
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

int chipctl_simulated_levels(struct chipctl_device *device, uint16_t *levels)
{
	const struct chip *chip = device->chip;
	const bool was_open = chipctl_is_open(device);
	double currents[CHIPCTL_MAX_CHANNELS];
	const int result = was_open ? 0 : device_connect(device);

	if (result == 0) {
		const double duty = chip->driver->full_duty(chip, &device->settings);
		const double full_ma =
			chip->driver->current(chip, &device->settings) / 1000.0 * duty / (duty + 1);

		device->bus.transport->select(&device->bus, device->address);
		simbus_currents(&device->bus, currents, chip->channels);
		for (unsigned i = 0; i < chip->channels; i++)
			levels[i] = device_level_of_light(device, currents[i] / full_ma);
	}
	if (!was_open)
		device_disconnect(device);
	return device_blame(device, result);
}
