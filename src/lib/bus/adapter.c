#include "lib/bus/adapter.h"

#include <stdio.h>
#include <string.h>

#include "util/kernel_file.h"
#include "util/number.h"
#include "util/text.h"

#define BUS_FOLDER "/sys/bus/i2c/devices/i2c-%u"

static bool parse_bus(const char *name, uint32_t *bus)
{
	const char *digits = text_after(name, "i2c-");

	return digits && parse_decimal(digits, UINT32_MAX, bus);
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
	if (!kernel_link_read(path, folder) || !take_last_bus(folder, &bus))
		return;
	/* A channel's folder lies directly within its parent's. */
	while (route->count < ADAPTER_MAX_DEPTH && take_last_bus(folder, &bus)) {
		memmove(route->buses + 1, route->buses, route->count++ * sizeof(bus));
		route->buses[0] = bus;
	}
}

enum adapter_kind adapter_kind_of(const struct adapter_route *route)
{
	char name[16] = "";

	if (route->count > 0)
		kernel_file_read(name, sizeof(name), BUS_FOLDER "/name", route->buses[0]);
	if (text_after(name, "CP2112 "))
		return ADAPTER_CP2112;
	if (text_after(name, "SMBus"))
		return ADAPTER_PC_SMBUS;
	return text_after(name, "MCP2221 ") ? ADAPTER_MCP2221 : ADAPTER_ORDINARY;
}

size_t adapter_list_channels(unsigned channel, unsigned buses[ADAPTER_MAX_CHANNELS])
{
	char path[96];
	char target[PATH_MAX];
	size_t count = 0;

	/* A board may leave some of them out. */
	for (unsigned i = 0; i < ADAPTER_MAX_CHANNELS; i++) {
		snprintf(path, sizeof(path), BUS_FOLDER "/mux_device/channel-%u", channel, i);
		if (kernel_link_read(path, target) && take_last_bus(target, &buses[count]))
			count++;
	}
	return count;
}
