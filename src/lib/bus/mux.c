/*
 * The user of a chip behind a multiplexer shares the lock of its address on each bus in front. So
 * like chips on different channels work side by side, and exclude a user of the bus in front.
 */
#include "lib/bus/mux.h"

#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "util/descriptor.h"

enum side {
	SIDE_UNKNOWN,
	SIDE_FRONT,
	SIDE_BEHIND,
};

static int open_node(unsigned number)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/i2c-%u", number);
	return descriptor_above_stdio(open(path, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK));
}

static int open_at(unsigned number, uint8_t address)
{
	const int fd = open_node(number);

	if (fd < 0 || ioctl(fd, I2C_SLAVE, (unsigned long)address) == 0)
		return fd;
	close(fd);
	return -1;
}

static bool answers(const struct bus *bus, int fd, const struct mux_query *query)
{
	if (bus_is_memory_command(bus->address))
		return i2c_smbus_read_byte(fd) >= 0;
	if (query->ignores_reads && i2c_smbus_read_byte(fd) >= 0)
		return false;
	if (bus->functions & I2C_FUNC_SMBUS_QUICK)
		return i2c_smbus_write_quick(fd, I2C_SMBUS_WRITE) >= 0;
	return i2c_smbus_write_byte(fd, query->registers[0]) >= 0;
}

static bool answers_on(const struct bus *bus, unsigned number, const struct mux_query *query)
{
	CLEANUP(descriptor_close) const int fd = open_at(number, bus->address);

	return fd >= 0 && answers(bus, fd, query);
}

/* Chooses a register through each bus, ours last, and reads through the other. -1 on failure. */
static int read_across(const struct bus *bus, int other_fd, const struct mux_query *query,
		       uint8_t ours)
{
	uint8_t bytes[2] = {0};

	if (i2c_smbus_write_byte(other_fd, query->registers[1]) < 0 ||
	    i2c_smbus_write_byte(bus->fd, ours) < 0 ||
	    read(other_fd, bytes, query->register_bytes) != (ssize_t)query->register_bytes)
		return -1;
	return bytes[0] << 8 | bytes[1];
}

/* Only if both channels lead to one chip does our choice of a register show on the other. */
static enum side compare_chips(const struct bus *bus, unsigned other, const struct mux_query *query)
{
	CLEANUP(descriptor_close)
	const int fd = query->register_bytes ? open_at(other, bus->address) : -1;

	if (fd < 0)
		return SIDE_UNKNOWN;

	const int first = read_across(bus, fd, query, query->registers[0]);
	const int second = read_across(bus, fd, query, query->registers[1]);

	if (first < 0 || second < 0)
		return SIDE_UNKNOWN;
	return first != second ? SIDE_FRONT : SIDE_BEHIND;
}

/* An answer on the parent proves nothing: the kernel may leave the last channel connected. */
static enum side ask_wire(const struct bus *bus, size_t level, const struct mux_query *query)
{
	const unsigned ours = bus->route.buses[level + 1];
	unsigned channels[ADAPTER_MAX_CHANNELS];
	unsigned other = ours;

	if (!answers(bus, bus->fd, query))
		return SIDE_UNKNOWN;
	if (!answers_on(bus, bus->route.buses[level], query))
		return SIDE_BEHIND;

	const size_t count = adapter_list_channels(ours, channels);

	for (size_t i = 0; i < count; i++) {
		if (channels[i] == ours)
			continue;
		other = channels[i];
		if (!answers_on(bus, other, query))
			return SIDE_BEHIND;
	}
	return other == ours ? SIDE_UNKNOWN : compare_chips(bus, other, query);
}

static bool is_in_front(const struct bus *bus, size_t level, const struct mux_query *query)
{
	if (!query->may_probe)
		return false;

	const enum side side = ask_wire(bus, level, query);

	if (side == SIDE_UNKNOWN)
		return query->is_known_on(bus->route.buses[level], bus->address);
	return side == SIDE_FRONT;
}

int mux_lock(struct bus *bus, const struct mux_query *query, char front[BUS_NUMBER_SIZE],
	     char holder[BUS_HOLDER_SIZE], struct error *error)
{
	front[0] = '\0';
	for (size_t level = 0; level + 1 < bus->route.count; level++) {
		if (level == bus->front_count)
			bus->front_fds[bus->front_count++] = open_node(bus->route.buses[level]);

		const struct bus parent = {.fd = bus->front_fds[level], .address = bus->address};

		/* A user may have been given this channel alone. */
		if (parent.fd < 0)
			continue;

		/* Whoever shares the lock already has found the address to be behind. */
		const int shared = bus_lock(&parent, true, query->wait_ms, holder, error);

		if (shared < 0 || (!shared && is_in_front(bus, level, query))) {
			snprintf(front, BUS_NUMBER_SIZE, "%u", bus->route.buses[level]);
			return shared;
		}
		bus_share_lock(&parent);
	}
	return 0;
}
