/*
 * One lock per chip, on the bus node itself, so that it needs no shared folder: the byte at the
 * chip's address. Such a lock does not tell who holds it, so the holder locks one more byte, whose
 * place gives its process ID.
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "bus/bus.h"
#include "util/clock.h"
#include "util/text.h"

#define PID_LIMIT ((off_t)1 << 22)
#define POLL_INTERVAL (2 * MILLISECOND)

static struct flock byte_range(off_t start, off_t length)
{
	return (struct flock){
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
}

static int lock_byte(int fd, off_t offset)
{
	struct flock range = byte_range(offset, 1);

	return fcntl(fd, F_OFD_SETLK, &range) < 0 ? -errno : 0;
}

static off_t holder_base(const struct bus *bus)
{
	return ((off_t)bus->address + 1) * PID_LIMIT;
}

static void process_name(long pid, char *name, size_t size)
{
	char path[40];

	snprintf(path, sizeof(path), "/proc/%ld/comm", pid);

	FILE *file = fopen(path, "re");

	if (!file || !fgets(name, (int)size, file))
		text_copy(name, size, "a program");
	if (file)
		fclose(file);
	name[strcspn(name, "\n")] = '\0';
}

static int name_holder(const struct bus *bus, char name[BUS_HOLDER_SIZE], struct error *error)
{
	struct flock range = byte_range(holder_base(bus), PID_LIMIT);

	if (fcntl(bus->fd, F_OFD_GETLK, &range) < 0 || range.l_type == F_UNLCK)
		return fail(error, EBUSY, "in use by another program; try again");

	const long pid = (long)(range.l_start - holder_base(bus));

	process_name(pid, name, BUS_HOLDER_SIZE);
	return fail(error, EBUSY, "in use by %s (process %ld); %s", name, pid,
		    strcmp(name, "ledd") == 0 ? "go through its socket, or stop it"
					      : "stop it, or wait until it ends");
}

int bus_lock(struct bus *bus, unsigned wait_ms, char holder[BUS_HOLDER_SIZE], struct error *error)
{
	const uint64_t deadline = clock_now() + wait_ms * MILLISECOND;
	int result = 0;

	while ((result = lock_byte(bus->fd, bus->address)) == -EAGAIN || result == -EACCES) {
		if (clock_now() >= deadline)
			return name_holder(bus, holder, error);
		clock_wait(POLL_INTERVAL);
	}
	if (result < 0) {
		error_set(error, "cannot lock the chip: %s", strerror(-result));
		return system_failure(-result);
	}
	/* Without this one, the chip is still locked, only by nobody in particular. */
	lock_byte(bus->fd, holder_base(bus) + getpid() % PID_LIMIT);
	return 0;
}
