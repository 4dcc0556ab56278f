/* Looking at a simulated chip, and making it fail. None of this needs its lock. */
#include <string.h>

#include "lib/device/device.h"

void chipctl_simulate(struct chipctl_device *device)
{
	device->simulate = true;
}

bool chipctl_is_simulated(const struct chipctl_device *device)
{
	return device->simulate || strcmp(device->bus_name, "sim") == 0;
}

/* `visitor` becomes a copy of the device with the simulated bus open. */
static int visit(struct chipctl_device *device, struct chipctl_device *visitor)
{
	if (!chipctl_is_simulated(device))
		return refuse(&device->error, "%s is a real chip; add --sim for a simulated one",
			      device->label);
	device_copy_closed(visitor, device);

	const int result = device_connect(visitor);

	if (result < 0) {
		device->error = visitor->error;
		device_disconnect(visitor);
		return device_blame(device, result);
	}
	visitor->bus.transport->select(&visitor->bus, device->address);
	if (!simbus_has_chip(&visitor->bus))
		simbus_plug(&visitor->bus, device->chip->name,
			    (uint32_t)device->settings.value[SETTING_REXT]);
	return 0;
}

int chipctl_simulated_pins(struct chipctl_device *device, struct chipctl_pin *pins)
{
	struct chipctl_device visitor;
	const int result = visit(device, &visitor);

	if (result < 0)
		return result;
	simbus_pins(&visitor.bus, pins, device->chip->channels);
	device_disconnect(&visitor);
	return 0;
}

int chipctl_simulated_levels(struct chipctl_device *device, uint16_t *levels)
{
	struct chipctl_pin pins[CHIPCTL_MAX_CHANNELS] = {{0}};
	struct wanted wanted;
	const int result = chipctl_simulated_pins(device, pins);

	device_want(device, &device->light, &wanted);

	const double full_ma = device->chip->driver->current(device->chip, &device->settings) /
			       1000.0 * wanted.full_duty / (wanted.full_duty + 1);

	for (unsigned i = 0; result == 0 && i < device->chip->channels; i++)
		levels[i] = device_level_of_light(device, pins[i].on_ma * pins[i].duty / full_ma);
	return result;
}

int chipctl_inject(struct chipctl_device *device, enum chipctl_sim_fault fault, int argument)
{
	struct chipctl_device visitor;
	int result = visit(device, &visitor);

	if (result < 0)
		return result;
	result = simbus_inject(&visitor.bus, fault, argument);
	device_disconnect(&visitor);
	if (result < 0)
		return refuse(&device->error, "the simulated %s cannot fail in that way",
			      device->chip->name);
	return 0;
}
