/*
 * One lock per chip, on the bus node itself, so that it needs no shared folder: the byte at the
 * chip's address. Such a lock does not tell who holds it, so the holder locks one more byte, whose
 * place gives its process ID. Whoever waits for the lock shares a third, which the holder can see.
 */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "lib/bus/bus.h"
#include "util/kernel_file.h"
#include "util/text.h"

#define PID_LIMIT ((off_t)1 << 22)
#define WAITERS_BASE 256
#define POLL_INTERVAL (2 * MILLISECOND)
/* The most holders that are waited for, so that an endless queue cannot keep us for ever. */
#define MAX_WAITS 15
#define NO_HOLDER_YET (-2)

static int lock_byte(const struct bus *bus, off_t offset, short type)
{
	struct flock range = {.l_type = type, .l_whence = SEEK_SET, .l_start = offset, .l_len = 1};

	return fcntl(bus->fd, F_OFD_SETLK, &range) < 0 ? -errno : 0;
}

/* Returns how far into the range another program has a lock, or -1 if none has. */
static long find_lock(const struct bus *bus, off_t start, off_t length)
{
	struct flock range = {
		.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = start, .l_len = length};

	if (fcntl(bus->fd, F_OFD_GETLK, &range) < 0 || range.l_type == F_UNLCK)
		return -1;
	return range.l_start > start ? (long)(range.l_start - start) : 0;
}

static off_t holder_base(const struct bus *bus)
{
	return ((off_t)bus->address + 1) * PID_LIMIT;
}

static int name_holder(long pid, char name[BUS_HOLDER_SIZE], struct error *error)
{
	if (pid <= 0)
		return fail(error, EBUSY, "in use by another program; try again");
	if (kernel_file_read(name, BUS_HOLDER_SIZE, "/proc/%ld/comm", pid) <= 0)
		text_copy(name, BUS_HOLDER_SIZE, "a program");
	return fail(error, EBUSY, "in use by %s (process %ld); %s", name, pid,
		    strcmp(name, "ledd") == 0 ? "go through its socket, or stop it"
					      : "stop it, or wait until it ends");
}

static int try_lock(const struct bus *bus, bool may_share)
{
	const int result = lock_byte(bus, bus->address, F_WRLCK);

	if (result < 0 && may_share && lock_byte(bus, bus->address, F_RDLCK) == 0)
		return 1;
	return result;
}

int bus_lock(const struct bus *bus, bool may_share, unsigned wait_ms, char holder[BUS_HOLDER_SIZE],
	     struct error *error)
{
	const uint64_t wait = wait_ms * MILLISECOND;
	const uint64_t start = clock_now();
	uint64_t deadline = start + wait;
	long last_pid = NO_HOLDER_YET;
	int result = 0;

	while ((result = try_lock(bus, may_share)) == -EAGAIN || result == -EACCES) {
		const long pid = find_lock(bus, holder_base(bus), PID_LIMIT);
		const uint64_t now = clock_now();

		/* Each holder gets the whole wait, so that a queue that moves is waited for. */
		if (pid != last_pid)
			deadline = earlier(now + wait, start + MAX_WAITS * wait);
		last_pid = pid;
		if (now >= deadline)
			return name_holder(pid, holder, error);
		lock_byte(bus, WAITERS_BASE + bus->address, F_RDLCK);
		clock_wait(POLL_INTERVAL);
	}
	if (last_pid != NO_HOLDER_YET)
		lock_byte(bus, WAITERS_BASE + bus->address, F_UNLCK);
	if (result < 0)
		return fail_system(error, -result, "cannot lock the chip");
	/* This byte only names the holder, so the chip is locked even if it fails. */
	lock_byte(bus, holder_base(bus) + getpid() % PID_LIMIT, F_RDLCK);
	return result;
}

bool bus_lock_is_wanted(const struct bus *bus)
{
	return find_lock(bus, WAITERS_BASE + bus->address, 1) >= 0;
}

void bus_share_lock(const struct bus *bus)
{
	lock_byte(bus, bus->address, F_RDLCK);
}
