/* A simulated bus, kept in the runtime folder so that its chips outlast a command. */
#include <stdio.h>

#include "lib/bus/bus.h"

static int simbus_transfer(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			   size_t in_length)
{
	struct sim_bus *sim = sim_file_lock(&bus->sim);
	const uint64_t now = clock_now();
	int result = -ENXIO;

	if (!in_length)
		result = sim_write(sim, bus->address, out, out_length, now);
	else if (!out_length || sim_write(sim, bus->address, out, out_length, now) == 0)
		result = sim_read(sim, bus->address, in, in_length, now);
	sim_file_unlock(&bus->sim);
	return result;
}

static int simbus_select(struct bus *bus, uint8_t address)
{
	bus->address = address;
	return 0;
}

static void simbus_close(struct bus *bus)
{
	sim_file_close(&bus->sim);
}

static const struct bus_transport simbus_transport = {
	.transfer = simbus_transfer,
	.select = simbus_select,
	.close = simbus_close,
};

int simbus_open(struct bus *bus, int folder_fd, const char *name, struct error *error)
{
	struct sim_file file;
	char file_name[NAME_MAX];

	snprintf(file_name, sizeof(file_name), "sim-%s.bus", name);

	const int result = sim_file_open(folder_fd, file_name, &file);

	if (result < 0)
		return fail_system(error, -result, "cannot open %s in the runtime folder",
				   file_name);
	*bus = (struct bus){
		.transport = &simbus_transport,
		.fd = file.fd,
		.sim = file,
		.max_write = BUS_MAX_WRITE,
		.max_read = 32,
	};
	return 0;
}
