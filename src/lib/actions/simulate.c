/* Looking at a simulated chip, and making it fail. None of this needs its lock. */
#include "lib/device/duty.h"

void chipctl_simulate(struct chipctl_device *device)
{
	device->place.simulate = true;
}

bool chipctl_is_simulated(const struct chipctl_device *device)
{
	return place_is_simulated(&device->place);
}

/* Opens the simulated bus beside the device's own connection, with the chip plugged in. */
static int open_beside(struct chipctl_device *device, struct bus *bus)
{
	struct connection beside = {.place = &device->place, .error = &device->error};

	if (!chipctl_is_simulated(device))
		return refuse(&device->error, "%s is a real chip; add --sim for a simulated one",
			      device->place.label);

	const int result = connection_open(&beside);

	if (result < 0)
		return device_label_error(device, result);
	*bus = beside.bus;
	bus->address = device->place.address;

	struct sim_bus *sim = sim_file_lock(&bus->sim);

	if (!sim_part(sim, bus->address))
		sim_plug(sim, device->place.chip->name, bus->address,
			 (uint32_t)device->tiers.merged.value[SETTING_REXT], clock_now());
	sim_file_unlock(&bus->sim);
	return 0;
}

int chipctl_simulated_pins(struct chipctl_device *device, struct sim_pin pins[CHIPCTL_MAX_CHANNELS])
{
	CLEANUP(bus_close) struct bus bus = {0};
	const int result = open_beside(device, &bus);

	if (result < 0)
		return result;
	memset(pins, 0, CHIPCTL_MAX_CHANNELS * sizeof(*pins));
	sim_pins(sim_file_lock(&bus.sim), bus.address, pins, clock_now());
	sim_file_unlock(&bus.sim);
	return 0;
}

int chipctl_simulated_levels(struct chipctl_device *device, uint16_t *levels)
{
	struct sim_pin pins[CHIPCTL_MAX_CHANNELS] = {{0}};
	struct wanted wanted;
	const int result = chipctl_simulated_pins(device, pins);

	if (result < 0)
		return result;
	duty_want(device, &device->light, &wanted);

	const double full_ma = chip_current(device->place.chip, &device->tiers.merged) / 1000.0 *
			       wanted.full_duty / (wanted.full_duty + 1);

	for (unsigned i = 0; i < device->place.chip->channels; i++)
		levels[i] = duty_to_level(&device->tiers.merged,
					  pins[i].on_ma * pins[i].duty / full_ma);
	return 0;
}

int chipctl_inject(struct chipctl_device *device, enum sim_fault fault, int argument)
{
	CLEANUP(bus_close) struct bus bus = {0};
	int result = open_beside(device, &bus);

	if (result < 0)
		return result;
	result = sim_inject(sim_file_lock(&bus.sim), bus.address, fault, argument, clock_now());
	sim_file_unlock(&bus.sim);
	if (result < 0)
		return refuse(&device->error, "the simulated %s cannot fail in that way",
			      device->place.chip->name);
	return 0;
}
