/* Standby, power-down and reset. */
#include <string.h>

#include "lib/light/levels.h"

static int set_asleep(struct chipctl_device *device, bool asleep)
{
	const int result = levels_need_to_commit(device);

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

/* A chip that has hung since it was opened is restarted through its enable pin. */
static int revive(struct chipctl_device *device)
{
	return device->enable.raised[0] ? chipctl_identify_again(device)
					: device_require_chip(device);
}

int chipctl_power_down(struct chipctl_device *device)
{
	char other[BUS_NAME_SIZE];

	if (!device->tiers.merged.enable_gpio[0])
		return refuse(&device->error,
			      "powering down needs the line on the chip's enable pin, as "
			      "in enable-gpio=GPIO17");

	/* A shared line is refused, and then the chip must not have gone to sleep. */
	int result = enable_require_unshared(&device->enable, &device->connection);

	if (result < 0)
		return result;
	result = revive(device);
	if (result < 0)
		return result;
	result = chipctl_sleep(device);
	if (result < 0)
		return result;
	result = enable_lower(&device->enable, &device->connection, other);
	if (other[0])
		device_warn(device, "asleep, but the enable line stays high for the chip at %s",
			    other);
	return result;
}

int chipctl_reset(struct chipctl_device *device)
{
	struct steps steps;
	int result = revive(device);

	if (result < 0)
		return result;
	result = device_begin_steps(device, &steps);
	if (result < 0)
		return result;
	device->place.chip->driver->plan_reset(device->place.chip, &steps);
	result = device_run_steps(device, &steps);
	connection_forget(&device->connection);
	if (result < 0)
		return result;
	device->light = LIGHT_DARK;
	device->light.asleep = true;
	memset(device->store.saved.written_by_hand, 0, sizeof(device->store.saved.written_by_hand));
	memset(device->store.saved.notes, 0, sizeof(device->store.saved.notes));
	levels_save_shown(device);
	return 0;
}
