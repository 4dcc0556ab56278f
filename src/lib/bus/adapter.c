#include "lib/bus/adapter.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "util/descriptor.h"
#include "util/number.h"
#include "util/text.h"

#define BUS_FOLDER "/sys/bus/i2c/devices/i2c-%u"

static bool parse_bus(const char *name, unsigned *bus)
{
	const char *digits = text_after(name, "i2c-");
	uint32_t number = 0;

	if (!digits || !parse_decimal(digits, UINT32_MAX, &number))
		return false;
	*bus = number;
	return true;
}

/* Removes the last part of `path`, and returns whether that named a bus. */
static bool take_last_bus(char *path, unsigned *bus)
{
	char *slash = strrchr(path, '/');

	if (!slash)
		return false;
	*slash = '\0';
	return parse_bus(slash + 1, bus);
}

static bool read_link(const char *path, char target[PATH_MAX])
{
	const ssize_t length = readlink(path, target, PATH_MAX - 1);

	target[length > 0 ? length : 0] = '\0';
	return length > 0;
}

void adapter_find_route(const char *name, struct adapter_route *route)
{
	char path[64];
	char folder[PATH_MAX];
	unsigned bus = 0;

	*route = (struct adapter_route){0};
	if (!parse_bus(name, &route->buses[0]))
		return;
	route->count = 1;
	snprintf(path, sizeof(path), BUS_FOLDER, route->buses[0]);
	if (!read_link(path, folder) || !take_last_bus(folder, &bus))
		return;
	/* A channel's folder lies directly within its parent's. */
	while (route->count < ADAPTER_MAX_DEPTH && take_last_bus(folder, &bus)) {
		memmove(route->buses + 1, route->buses, route->count++ * sizeof(bus));
		route->buses[0] = bus;
	}
}

enum adapter_kind adapter_kind_of(const struct adapter_route *route)
{
	char path[64];
	char name[16] = "";

	if (route->count == 0)
		return ADAPTER_ORDINARY;
	snprintf(path, sizeof(path), BUS_FOLDER "/name", route->buses[0]);

	const int fd = descriptor_above_stdio(open(path, O_RDONLY | O_CLOEXEC));

	if (fd < 0)
		return ADAPTER_ORDINARY;

	const ssize_t length = read(fd, name, sizeof(name) - 1);

	close(fd);
	if (length > 0 && text_after(name, "CP2112 "))
		return ADAPTER_CP2112;
	if (length > 0 && text_after(name, "SMBus"))
		return ADAPTER_PC_SMBUS;
	return length > 0 && text_after(name, "MCP2221 ") ? ADAPTER_MCP2221 : ADAPTER_ORDINARY;
}

size_t adapter_list_channels(unsigned channel, unsigned buses[ADAPTER_MAX_CHANNELS])
{
	char path[96];
	char target[PATH_MAX];
	size_t count = 0;

	/* A board may leave some of them out. */
	for (unsigned i = 0; i < ADAPTER_MAX_CHANNELS; i++) {
		snprintf(path, sizeof(path), BUS_FOLDER "/mux_device/channel-%u", channel, i);
		if (read_link(path, target) && take_last_bus(target, &buses[count]))
			count++;
	}
	return count;
}
