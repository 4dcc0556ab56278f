/* From a bus as users name it to its node. */
#include <stdio.h>
#include <string.h>

#include "lib/bus/bus.h"
#include "lib/private.h"
#include "util/kernel_file.h"
#include "util/number.h"
#include "util/text.h"

#define HIGHEST_BUS 0xfffff

int bus_check_name(const char *bus, struct error *error)
{
	uint32_t number = 0;

	if (same_word(bus, "sim") || strchr(bus, '/') || parse_decimal(bus, HIGHEST_BUS, &number))
		return 0;
	return refuse(error, "bus '%.60s' is not a number, a path such as /dev/i2c-1, or 'sim'",
		      bus);
}

void bus_locate(const char *bus, struct bus_place *place)
{
	uint32_t number = 0;

	if (parse_decimal(bus, HIGHEST_BUS, &number)) {
		snprintf(place->path, sizeof(place->path), "/dev/i2c-%u", (unsigned)number);
	} else if (same_word(bus, "sim")) {
		text_copy(place->path, sizeof(place->path), "sim");
	} else {
		text_copy(place->path, sizeof(place->path), bus);
		kernel_link_follow(place->path, "");
	}
	text_copy(place->name, sizeof(place->name), basename(place->path));
}

bool chipctl_same_bus(const char *a, const char *b)
{
	struct bus_place places[2];
	struct adapter_route first;
	struct adapter_route second;

	bus_locate(a, &places[0]);
	bus_locate(b, &places[1]);
	if (strcmp(places[0].name, places[1].name) == 0)
		return true;
	adapter_find_route(places[0].name, &first);
	adapter_find_route(places[1].name, &second);
	return first.count && second.count && first.buses[0] == second.buses[0];
}
