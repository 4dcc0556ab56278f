/* The way to one address on one bus, real or simulated. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/private.h"
#include "util/error.h"

#define BUS_MAX_WRITE 64
#define BUS_HOLDER_SIZE 32

struct bus;

/* Each transfer gives 0 or a negative errno. */
struct bus_transport {
	int (*write)(struct bus *bus, uint8_t reg, const uint8_t *data, size_t length);
	int (*read)(struct bus *bus, uint8_t reg, uint8_t *data, size_t length);
	/* Sends the address alone; -EOPNOTSUPP if the adapter cannot. */
	int (*probe)(struct bus *bus);
	/* -EBUSY if a kernel driver owns the address. */
	int (*select)(struct bus *bus, uint8_t address);
	void (*wait)(struct bus *bus, unsigned microseconds);
	uint64_t (*now)(struct bus *bus); /* NULL for the monotonic clock */
	void (*close)(struct bus *bus);
};

struct bus {
	const struct bus_transport *transport; /* NULL while closed */
	int fd;				       /* the node, which carries the locks */
	uint8_t address;
	size_t max_write; /* data bytes in one transfer */
	size_t max_read;
	unsigned long functions; /* I2C_FUNCS */
	void *context;
};

/* A write of `length` data bytes: start, address, register, data and stop. */
static inline unsigned bus_write_bits(size_t length)
{
	return 20 + 9 * (unsigned)length;
}

/* Adapters do not agree on the errno for a missing acknowledge. */
static inline bool bus_no_answer(int result)
{
	return result == -EREMOTEIO || result == -ENXIO || result == -ENODEV || result == -EIO;
}

/* Where a bus as users name it ("1", a path or "sim") leads at the moment. */
struct bus_place {
	char path[PATH_MAX];
	char name[64]; /* "i2c-1" or "sim": the same for every name of the bus */
};

int bus_check_name(const char *bus, struct error *error);
void bus_locate(const char *bus, struct bus_place *place);

int i2cdev_open(struct bus *bus, const struct bus_place *place, struct error *error);

/* Opens the simulated bus of that name in the folder. */
int simbus_open(struct bus *bus, int folder_fd, const char *name, struct error *error);
/* Makes sure that this part is at the selected address. */
int simbus_plug(struct bus *bus, const char *part, uint32_t rext_ohms);
bool simbus_has_chip(struct bus *bus);
void simbus_pins(struct bus *bus, struct chipctl_pin *pins, unsigned count);
int simbus_inject(struct bus *bus, enum chipctl_sim_fault fault, int argument);

/* Locks the selected address until the bus is closed. Another holder's name goes to `holder`. */
int bus_lock(struct bus *bus, unsigned wait_ms, char holder[BUS_HOLDER_SIZE], struct error *error);
