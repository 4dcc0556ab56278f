/* The sources `net`, whose counters rise while it works, and `speed`. */
#include <string.h>

#include "machine/readers.h"
#include "util/clock.h"

/* Activity is read far more often than it is worth waking a thread to ask for the link. */
#define LINK_INTERVAL SECOND

static int read_attribute(struct probe *probe, const char *name, int64_t *value,
			  struct error *error)
{
	const char *interface = probe->source.argument;
	const struct path path = path_in(probe->root, "sys/class/net/%s/%s", interface, name);
	const int result = probe_integer(probe, path.text, value, error);

	return result == -ENOENT ? fail(error, ENOENT, "there is no interface %s", interface)
				 : result;
}

static int read_link(struct probe *probe, struct error *error)
{
	int64_t carrier = 0;
	const int result = read_attribute(probe, "carrier", &carrier, error);

	/* EINVAL means that the interface is down. */
	if (result < 0 && result != -EINVAL)
		return result;
	probe->link.is_up = carrier == 1;
	if (probe->source.wanted == GIVES_ACTIVITY)
		probe->link.known_until = probe->now - probe->now % LINK_INTERVAL + LINK_INTERVAL;
	return 0;
}

int net_read(struct probe *probe, struct reading *reading)
{
	static const char *const counters[] = {
		[DIRECTION_RX] = "statistics/rx_packets", [DIRECTION_TX] = "statistics/tx_packets"};
	const enum direction wanted = probe->source.direction;
	int result = probe->now < probe->link.known_until ? 0 : read_link(probe, &reading->error);

	reading->yes = probe->link.is_up;
	if (result < 0 || !reading->yes || probe->source.wanted != GIVES_ACTIVITY)
		return result;
	for (enum direction each = DIRECTION_RX; each <= DIRECTION_TX; each++) {
		int64_t packets = 0;

		if (wanted != DIRECTION_BOTH && wanted != each)
			continue;
		result = read_attribute(probe, counters[each], &packets, &reading->error);
		if (result < 0)
			return result;
		reading->count += (uint64_t)packets;
	}
	return 0;
}

void net_list(const struct probe *probe, struct error *names)
{
	glob_auto_t interfaces = folder_list(probe->root, "sys/class/net/*");

	for (size_t i = 0; i < interfaces.gl_pathc; i++)
		names_add(names, basename(interfaces.gl_pathv[i]));
}

int speed_read(struct probe *probe, struct reading *reading)
{
	const char *name = probe->source.argument;
	const int result = read_link(probe, &reading->error);
	int64_t speed = 0;

	if (result < 0)
		return result;
	/* Some drivers go on giving the last speed. */
	if (!probe->link.is_up)
		return fail(&reading->error, ENOLINK, "there is no link on %s", name);
	/* A driver that does not know fails the read, as Wi-Fi's do, or gives -1. */
	if (read_attribute(probe, "speed", &speed, &reading->error) < 0 || speed <= 0)
		return fail(&reading->error, EIO, "there is no speed that the driver of %s knows",
			    name);
	reading->number = (double)speed;
	return 0;
}
