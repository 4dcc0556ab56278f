/* The sources `net`, whose counters rise while it works, and `speed`. */
#include <string.h>
#include <unistd.h>

#include "machine/readers.h"
#include "util/clock.h"

/* Activity is read far more often than it is worth waking a thread to ask for the link. */
#define LINK_INTERVAL SECOND

static int open_attribute(struct probe *probe, const char *name, struct error *error)
{
	char path[PATH_MAX];

	probe_path(probe, path, "/sys/class/net/%s/%s", probe->source.argument, name);

	const int result = probe_open(probe, path, error);

	return result == -ENOENT
		       ? fail(error, ENOENT, "there is no interface %s", probe->source.argument)
		       : result;
}

int net_find(struct probe *probe, struct error *error)
{
	const struct source *source = &probe->source;
	int result = open_attribute(probe, "carrier", error);

	if (result < 0 || source->wanted != GIVES_ACTIVITY)
		return result;
	result = source->skips_received ? 0 : open_attribute(probe, "statistics/rx_packets", error);
	if (result < 0 || source->skips_sent)
		return result;
	return open_attribute(probe, "statistics/tx_packets", error);
}

static int read_link(struct probe *probe, struct error *error)
{
	char carrier = '0';
	const ssize_t length = pread(probe->files[0], &carrier, 1, 0);

	if (length == 0)
		return fail(error, ENODATA, "its file is empty");
	/* EINVAL means that the interface is down. */
	if (length < 0 && errno != EINVAL)
		return fail(error, EIO, "cannot read its link: %s", strerror(errno));
	probe->link.is_up = carrier == '1';
	if (probe->source.wanted == GIVES_ACTIVITY)
		probe->link.known_until = probe->now - probe->now % LINK_INTERVAL + LINK_INTERVAL;
	return 0;
}

int net_read(struct probe *probe, struct reading *reading)
{
	int result = probe->now < probe->link.known_until ? 0 : read_link(probe, &reading->error);

	reading->yes = probe->link.is_up;
	reading->count = 0;
	for (size_t file = 1; result == 0 && reading->yes && file < probe->file_count; file++) {
		int64_t packets = 0;

		result = probe_integer(probe, file, &packets, &reading->error);
		reading->count += (uint64_t)packets;
	}
	return result;
}

void net_list(const struct probe *probe, struct error *names)
{
	probe_walk_system(probe, "/sys/class/net", "*", probe_list_add, names);
}

int speed_find(struct probe *probe, struct error *error)
{
	const int result = open_attribute(probe, "carrier", error);

	return result < 0 ? result : open_attribute(probe, "speed", error);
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
	if (probe_integer(probe, 1, &speed, &reading->error) < 0 || speed <= 0)
		return fail(&reading->error, EIO, "there is no speed that the driver of %s knows",
			    name);
	reading->number = (double)speed;
	return 0;
}
