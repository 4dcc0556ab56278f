/*
 * One lock per chip, on the bus node itself, so that it needs no shared folder: the byte at the
 * chip's address. Such a lock does not tell who holds it, so the holder locks one more byte, whose
 * place gives its process ID. Whoever waits for the lock shares a third, which the holder can see.
 */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "util/clock.h"
#include "util/descriptor.h"
#include "util/text.h"

#define PID_LIMIT ((off_t)1 << 22)
#define WAITERS_BASE 256
#define POLL_INTERVAL (2 * MILLISECOND)
/* The most holders that are waited for, so that an endless queue cannot keep us for ever. */
#define MAX_WAITS 15

static struct flock byte_range(off_t start, off_t length)
{
	return (struct flock){
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
}

static int lock_byte(int fd, off_t offset, short type)
{
	struct flock range = byte_range(offset, 1);

	range.l_type = type;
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

	const int fd = descriptor_above_stdio(open(path, O_RDONLY | O_CLOEXEC));
	const ssize_t length = fd < 0 ? -1 : read(fd, name, size - 1);

	if (length > 0)
		name[length] = '\0';
	else
		text_copy(name, size, "a program");
	if (fd >= 0)
		close(fd);
	name[strcspn(name, "\n")] = '\0';
}

/* 0 if nobody is known. */
static long holder_pid(const struct bus *bus)
{
	struct flock range = byte_range(holder_base(bus), PID_LIMIT);

	if (fcntl(bus->fd, F_OFD_GETLK, &range) < 0 || range.l_type == F_UNLCK)
		return 0;
	return (long)(range.l_start - holder_base(bus));
}

static int name_holder(long pid, char name[BUS_HOLDER_SIZE], struct error *error)
{
	if (!pid)
		return fail(error, EBUSY, "in use by another program; try again");
	process_name(pid, name, BUS_HOLDER_SIZE);
	return fail(error, EBUSY, "in use by %s (process %ld); %s", name, pid,
		    strcmp(name, "ledd") == 0 ? "go through its socket, or stop it"
					      : "stop it, or wait until it ends");
}

/* Returns 1 if the lock is ours alone, and 0 if we share it. */
static int try_lock(const struct bus *bus, bool may_share)
{
	const int result = lock_byte(bus->fd, bus->address, F_WRLCK);

	if (result == 0)
		return 1;
	return may_share ? lock_byte(bus->fd, bus->address, F_RDLCK) : result;
}

static int wait_for_lock(const struct bus *bus, bool may_share, unsigned wait_ms,
			 char holder[BUS_HOLDER_SIZE], struct error *error)
{
	const uint64_t wait = wait_ms * MILLISECOND;
	const uint64_t start = clock_now();
	uint64_t deadline = start + wait;
	long last_pid = -1; /* until there has been a holder */
	int result = 0;

	while ((result = try_lock(bus, may_share)) == -EAGAIN || result == -EACCES) {
		const long pid = holder_pid(bus);
		const uint64_t now = clock_now();

		/* Each holder gets the whole wait, so that a queue that moves is waited for. */
		if (pid != last_pid)
			deadline = earlier(now + wait, start + MAX_WAITS * wait);
		last_pid = pid;
		if (now >= deadline)
			return name_holder(pid, holder, error);
		lock_byte(bus->fd, WAITERS_BASE + bus->address, F_RDLCK);
		clock_wait(POLL_INTERVAL);
	}
	if (last_pid >= 0)
		lock_byte(bus->fd, WAITERS_BASE + bus->address, F_UNLCK);
	if (result < 0)
		return fail_system(error, -result, "cannot lock the chip");
	/* This byte only names the holder, so the chip is locked even if it fails. */
	lock_byte(bus->fd, holder_base(bus) + getpid() % PID_LIMIT, F_RDLCK);
	return result;
}

int bus_lock(struct bus *bus, unsigned wait_ms, char holder[BUS_HOLDER_SIZE], struct error *error)
{
	const int result = wait_for_lock(bus, false, wait_ms, holder, error);

	return result < 0 ? result : 0;
}

int bus_lock_or_share(const struct bus *bus, unsigned wait_ms, char holder[BUS_HOLDER_SIZE],
		      struct error *error)
{
	return wait_for_lock(bus, true, wait_ms, holder, error);
}

bool bus_lock_is_wanted(const struct bus *bus)
{
	struct flock range = byte_range(WAITERS_BASE + bus->address, 1);

	return fcntl(bus->fd, F_OFD_GETLK, &range) == 0 && range.l_type != F_UNLCK;
}

void bus_share_lock(const struct bus *bus)
{
	lock_byte(bus->fd, bus->address, F_RDLCK);
}
