/* What sysfs tells of the adapter behind a bus. Where it tells nothing, the bus is a plain one. */
#pragma once

#include <stddef.h>

#define ADAPTER_MAX_DEPTH 4
#define ADAPTER_MAX_CHANNELS 16

/* The buses from an adapter down to one channel of its multiplexers, by number. */
struct adapter_route {
	unsigned buses[ADAPTER_MAX_DEPTH];
	size_t count; /* 1 for a plain bus; 0 if the name has no number */
};

enum adapter_kind {
	ADAPTER_ORDINARY,
	ADAPTER_CP2112,
	ADAPTER_MCP2221,
	ADAPTER_PC_SMBUS, /* it has the memory modules */
};

/* `name` is a node's, such as "i2c-1". */
void adapter_find_route(const char *name, struct adapter_route *route);
enum adapter_kind adapter_kind_of(const struct adapter_route *route);
/* Lists all the channels of the multiplexer that has `channel`, and returns their number. */
size_t adapter_list_channels(unsigned channel, unsigned buses[ADAPTER_MAX_CHANNELS]);
