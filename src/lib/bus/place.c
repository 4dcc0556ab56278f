/* From a bus as users name it to its node. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "util/number.h"
#include "util/text.h"

#define HIGHEST_BUS 0xfffff
#define MAX_LINKS 8

int bus_check_name(const char *bus, struct error *error)
{
	uint32_t number = 0;

	if (same_word(bus, "sim") || strchr(bus, '/') || parse_decimal(bus, HIGHEST_BUS, &number))
		return 0;
	return refuse(error, "bus '%.60s' is not a number, a path such as /dev/i2c-1, or 'sim'",
		      bus);
}

/* Unlike realpath(), this gives the node's name also while the adapter is unplugged. */
static void follow_links(char path[PATH_MAX])
{
	char target[PATH_MAX];

	for (int i = 0; i < MAX_LINKS; i++) {
		const ssize_t length = readlink(path, target, sizeof(target) - 1);

		if (length <= 0)
			return;
		target[length] = '\0';

		const char *slash = strrchr(path, '/');
		const size_t kept = target[0] == '/' || !slash ? 0 : (size_t)(slash + 1 - path);

		text_copy(path + kept, PATH_MAX - kept, target);
	}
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
		follow_links(place->path);
	}

	const char *slash = strrchr(place->path, '/');

	text_copy(place->name, sizeof(place->name), slash ? slash + 1 : place->path);
}

bool bus_same_wire(const struct bus_place *a, const struct bus_place *b)
{
	struct adapter_route first;
	struct adapter_route second;

	if (strcmp(a->name, b->name) == 0)
		return true;
	adapter_find_route(a->name, &first);
	adapter_find_route(b->name, &second);
	return first.count && second.count && first.buses[0] == second.buses[0];
}
