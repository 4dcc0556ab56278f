/* A simulated bus, kept in the runtime folder so that its chips outlast a command. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "lib/sim/sim.h"
#include "util/clock.h"
#include "util/descriptor.h"

static int transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
		    size_t in_length)
{
	struct sim_bus *sim = sim_file_lock(bus->context);
	const uint64_t now = clock_now();
	int result = sim_write(sim, bus->address, out, out_length, now);

	if (result >= 0 && in_length)
		result = sim_read(sim, bus->address, in, in_length, now);
	sim_file_unlock(bus->context);
	return result < 0 ? system_failure(-result) : 0;
}

static int simbus_write(struct bus *bus, uint8_t reg, const uint8_t *data, size_t length)
{
	uint8_t bytes[1 + BUS_MAX_WRITE] = {reg};

	if (length > BUS_MAX_WRITE)
		return -EMSGSIZE;
	memcpy(bytes + 1, data, length);
	return transfer(bus, bytes, 1 + length, NULL, 0);
}

static int simbus_read(struct bus *bus, uint8_t reg, uint8_t *data, size_t length)
{
	return transfer(bus, &reg, 1, data, length);
}

static int simbus_probe(struct bus *bus)
{
	return transfer(bus, NULL, 0, NULL, 0);
}

static int simbus_probe_by_read(struct bus *bus)
{
	uint8_t unused = 0;
	const int result =
		sim_read(sim_file_lock(bus->context), bus->address, &unused, 1, clock_now());

	sim_file_unlock(bus->context);
	return result < 0 ? system_failure(-result) : 0;
}

static int simbus_select(struct bus *bus, uint8_t address)
{
	bus->address = address;
	return 0;
}

static void simbus_close(struct bus *bus)
{
	sim_file_close(bus->context);
	close(bus->fd);
}

static const struct bus_transport simbus_transport = {
	.write = simbus_write,
	.read = simbus_read,
	.probe = simbus_probe,
	.probe_by_read = simbus_probe_by_read,
	.select = simbus_select,
	.close = simbus_close,
};

int simbus_open(struct bus *bus, int folder_fd, const char *name, struct error *error)
{
	struct sim_file *file = NULL;
	char file_name[NAME_MAX];

	snprintf(file_name, sizeof(file_name), "sim-%s.bus", name);

	int result = sim_file_open(folder_fd, file_name, &file);
	const int fd = result < 0 ? -1
				  : descriptor_above_stdio(openat(folder_fd, file_name,
								  O_RDWR | O_CLOEXEC | O_NOFOLLOW));

	if (fd < 0) {
		result = fail_system(error, result < 0 ? -result : errno,
				     "cannot open %s in the runtime folder", file_name);
		sim_file_close(file);
		return result;
	}
	*bus = (struct bus){
		.transport = &simbus_transport,
		.fd = fd,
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

bool simbus_has_chip(struct bus *bus)
{
	const bool has_chip = sim_part(sim_file_lock(bus->context), bus->address) != NULL;

	sim_file_unlock(bus->context);
	return has_chip;
}

void simbus_pins(struct bus *bus, struct chipctl_pin *pins, unsigned count)
{
	struct sim_pin seen[SIM_MAX_PINS];
	struct sim_bus *sim = sim_file_lock(bus->context);
	const int found = sim_pins(sim, bus->address, seen, clock_now());

	sim_file_unlock(bus->context);
	for (int i = 0; i < (int)count; i++)
		pins[i] = i < found ? (struct chipctl_pin){seen[i].on_ma, seen[i].duty}
				    : (struct chipctl_pin){0};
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
