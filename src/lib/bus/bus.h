/* The way to one address on one bus, real or simulated. */
#pragma once

#include <limits.h>
#include <stddef.h>

#include "lib/bus/adapter.h"
#include "lib/sim/sim.h"
#include "lib/types.h"
#include "util/clock.h"
#include "util/error.h"

#define BUS_MAX_WRITE 64
#define BUS_HOLDER_SIZE 32
#define BUS_NUMBER_SIZE 12

struct bus;

/* What a kind of bus does. */
struct bus_transport {
	/*
	 * Writes `out`, which starts with a register's number, and then reads `in`. Without `out`
	 * it only reads a byte, and without both it sends the address alone; those two give
	 * -EOPNOTSUPP if the adapter cannot. Returns 0 or a negative errno.
	 */
	int (*transfer)(struct bus *bus, const uint8_t *out, size_t out_length, uint8_t *in,
			size_t in_length);
	/* Chooses the address of later transfers; -EBUSY if a kernel driver owns it. */
	int (*select)(struct bus *bus, uint8_t address);
	void (*wait)(struct bus *bus, unsigned microseconds); /* NULL to sleep */
	uint64_t (*now)(struct bus *bus);		      /* NULL for the monotonic clock */
	void (*close)(struct bus *bus);
};

struct bus {
	const struct bus_transport *transport; /* NULL while closed */
	int fd;				       /* the node, which carries the locks */
	uint8_t address;
	size_t max_write; /* data bytes in one transfer */
	size_t max_read;
	unsigned long functions; /* I2C_FUNCS */
	enum adapter_kind adapter;
	struct adapter_route route;
	int front_fds[ADAPTER_MAX_DEPTH]; /* the nodes in front of a channel, for their locks */
	size_t front_count;
	struct sim_file sim; /* of a simulated bus */
	void *context;	     /* for any other transport, such as a test's */
};

static inline void bus_wait(struct bus *bus, unsigned microseconds)
{
	if (bus->transport->wait)
		bus->transport->wait(bus, microseconds);
	else
		clock_wait(microseconds);
}

/* Returns the bus's time in microseconds. A closed bus has that of the monotonic clock. */
static inline uint64_t bus_now(struct bus *bus)
{
	return bus->transport && bus->transport->now ? bus->transport->now(bus) : clock_now();
}

static inline void bus_close(struct bus *bus)
{
	if (bus->transport)
		bus->transport->close(bus);
	*bus = (struct bus){0};
}

/* Returns the bit-times of a write: start, address, register, `length` data bytes and stop. */
static inline unsigned bus_write_bits(size_t length)
{
	return 20 + 9 * (unsigned)length;
}

/* Whether a transfer failed for want of an acknowledge. Adapters do not agree on the errno. */
static inline bool bus_no_answer(int result)
{
	return result == -EREMOTEIO || result == -ENXIO || result == -ENODEV || result == -EIO;
}

/* A memory module takes a write here as a command, even one without data. */
static inline bool bus_is_memory_command(unsigned address)
{
	return address >= 0x30 && address <= 0x37;
}

/* Where a bus as users name it ("1", a path or "sim") leads at the moment. */
struct bus_place {
	char path[PATH_MAX];
	char name[64]; /* "i2c-1" or "sim": the same for every name of the bus */
};

int bus_check_name(const char *bus, struct error *error);
void bus_locate(const char *bus, struct bus_place *place);

int i2cdev_open(struct bus *bus, const struct bus_place *place, struct error *error);

/* Opens the simulated bus called `name`, whose file is in the folder or is created there. */
int simbus_open(struct bus *bus, int folder_fd, const char *name, struct error *error);

/*
 * Locks the selected address until the bus is closed. Returns 0 if the lock is ours alone, and 1
 * if we have joined those who share it. On -EBUSY, `holder` names who has it.
 */
int bus_lock(const struct bus *bus, bool may_share, unsigned wait_ms, char holder[BUS_HOLDER_SIZE],
	     struct error *error);
/* Whether another program is waiting for the lock that we hold. */
bool bus_lock_is_wanted(const struct bus *bus);
/* Lets others share a lock that we hold. */
void bus_share_lock(const struct bus *bus);
