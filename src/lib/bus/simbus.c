/* A simulated bus, kept in the runtime folder so that its chips outlast a command. */
#include <stdio.h>

#include "lib/bus/bus.h"
#include "lib/sim/sim.h"

static int simbus_transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			   size_t in_length)
{
	struct sim_bus *sim = sim_file_lock(bus->context);
	const uint64_t now = clock_now();
	int result = 0;

	if (out_length || !in_length)
		result = sim_write(sim, bus->address, out, out_length, now);
	if (result == 0 && in_length)
		result = sim_read(sim, bus->address, in, in_length, now);
	sim_file_unlock(bus->context);
	return result;
}

static int simbus_select(struct bus *bus, uint8_t address)
{
	bus->address = address;
	return 0;
}

static void simbus_close(struct bus *bus)
{
	sim_file_close(bus->context);
}

static const struct bus_transport simbus_transport = {
	.transfer = simbus_transfer,
	.select = simbus_select,
	.close = simbus_close,
};

int simbus_open(struct bus *bus, int folder_fd, const char *name, struct error *error)
{
	struct sim_file *file = NULL;
	char file_name[NAME_MAX];

	snprintf(file_name, sizeof(file_name), "sim-%s.bus", name);

	const int result = sim_file_open(folder_fd, file_name, &file);

	if (result < 0)
		return fail_system(error, -result, "cannot open %s in the runtime folder",
				   file_name);
	*bus = (struct bus){
		.transport = &simbus_transport,
		.fd = file->fd,
		.context = file,
		.max_write = BUS_MAX_WRITE,
		.max_read = 32,
	};
	return 0;
}

int simbus_plug(struct bus *bus, const char *part, uint32_t rext_ohms)
{
	struct sim_bus *sim = sim_file_lock(bus->context);
	const int result = sim_plug(sim, part, bus->address, rext_ohms, clock_now());

	sim_file_unlock(bus->context);
	return result;
}

int simbus_inject(struct bus *bus, enum chipctl_sim_fault fault, int argument)
{
	static const enum sim_fault faults[] = {
		[CHIPCTL_SIM_OPEN] = SIM_LED_OPEN,	   [CHIPCTL_SIM_SHORT] = SIM_LED_SHORT,
		[CHIPCTL_SIM_GOOD] = SIM_LED_GOOD,	   [CHIPCTL_SIM_HEAT] = SIM_TEMPERATURE,
		[CHIPCTL_SIM_POWER_LOSS] = SIM_POWER_LOSS, [CHIPCTL_SIM_DIP] = SIM_VOLTAGE_DIP,
		[CHIPCTL_SIM_UNPLUG] = SIM_UNPLUG,	   [CHIPCTL_SIM_PLUG] = SIM_REPLUG,
		[CHIPCTL_SIM_ENABLE] = SIM_ENABLE_PIN,
	};
	struct sim_bus *sim = sim_file_lock(bus->context);
	const int result = sim_inject(sim, bus->address, faults[fault], argument, clock_now());

	sim_file_unlock(bus->context);
	return result;
}
