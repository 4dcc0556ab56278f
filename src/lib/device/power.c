/* Standby, reset and the enable pin. */
#include <string.h>
#include <unistd.h>

#include "lib/bus/gpio.h"
#include "lib/device/device.h"

#define QUIET_BEFORE_EDGE_US 10

static int drive_enable(struct chipctl_device *device, bool high)
{
	if (!chipctl_is_simulated(device))
		return gpio_drive(device->gpio_fd, high, &device->error);
	simbus_inject(&device->bus, CHIPCTL_SIM_ENABLE, high);
	return 0;
}

void device_release_enable(struct chipctl_device *device)
{
	if (device->gpio_fd >= 0)
		close(device->gpio_fd);
	device->gpio_fd = -1;
	device->raised_gpio[0] = '\0';
}

int device_raise_enable(struct chipctl_device *device)
{
	const char *line = device->settings.enable_gpio;
	/* A simulated pin is low only if we have put it so. */
	bool was_high = !device->saved.powered_down;
	const uint16_t standby = 0;
	int result = 0;

	if (strcmp(line, device->raised_gpio) == 0)
		return 0;
	device_release_enable(device);
	if (line[0] && !chipctl_is_simulated(device))
		result = gpio_request(line, &device->gpio_fd, &was_high, &device->error);
	if (result < 0 || !line[0])
		return device_blame(device, result);

	/* Such a chip would come up with whatever light and current it last had. */
	if (!was_high && device->chip->answers_while_disabled && device_check_id(device) == 0) {
		device_write(device, device->chip->enable_register, &standby, 1);
		device->bus.transport->wait(&device->bus, QUIET_BEFORE_EDGE_US);
	}
	result = drive_enable(device, true);
	if (result < 0)
		return device_blame(device, result);
	if (!was_high || chipctl_is_simulated(device)) {
		device->bus.transport->wait(&device->bus, MAX_SETTLE_US);
		device_forget(device);
	}
	memcpy(device->raised_gpio, line, sizeof(device->raised_gpio));
	device->saved_changed |= device->saved.powered_down;
	device->saved.powered_down = false;
	return 0;
}

static int set_asleep(struct chipctl_device *device, bool asleep)
{
	int result = device_require_chip(device);

	if (result == 0)
		result = device_need_levels(device);
	if (result < 0)
		return result;
	device->light.asleep = asleep;
	return chipctl_commit(device);
}

int chipctl_sleep(struct chipctl_device *device)
{
	return set_asleep(device, true);
}

int chipctl_wake(struct chipctl_device *device)
{
	return set_asleep(device, false);
}

int chipctl_power_down(struct chipctl_device *device)
{
	if (!device->settings.enable_gpio[0])
		return refuse(&device->error,
			      "powering down needs the line on the chip's enable pin, as "
			      "in enable-gpio=GPIO17");
	if (device->gpio_fd == GPIO_SHARED)
		return device_blame(device, drive_enable(device, false));

	int result = chipctl_sleep(device);

	if (result == 0)
		result = device_blame(device, drive_enable(device, false));
	if (result < 0)
		return result;
	device->raised_gpio[0] = '\0';
	device->saved.powered_down = device->saved_changed = true;
	device_forget(device);
	return 0;
}

int chipctl_reset(struct chipctl_device *device)
{
	struct steps steps;
	const int result = device_begin_steps(device, &steps);

	if (result < 0)
		return result;
	device->chip->driver->plan_reset(device->chip, &steps);

	const int sent = device_run_steps(device, &steps);

	device_forget(device);
	if (sent < 0)
		return sent;
	device->light =
		(struct light_state){.known = true, .asleep = true, .dimming = CHIPCTL_UNDIMMED};
	memset(device->saved.written_by_hand, 0, sizeof(device->saved.written_by_hand));
	memset(device->saved.notes, 0, sizeof(device->saved.notes));
	device_remember_levels(device);
	device->saved.has_draw = false;
	return 0;
}
