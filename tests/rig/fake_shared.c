#include "rig/fake_shared.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "util/descriptor.h"

#define NAME_SIZE 32

uint64_t fake_now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

uint32_t fake_functions(const char *name)
{
	const uint32_t byte = I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA;
	const uint32_t word = byte | I2C_FUNC_SMBUS_WORD_DATA;
	const uint32_t block = word | I2C_FUNC_SMBUS_BLOCK_DATA | I2C_FUNC_SMBUS_I2C_BLOCK |
			       I2C_FUNC_SMBUS_PROC_CALL | I2C_FUNC_SMBUS_BLOCK_PROC_CALL;

	if (strcmp(name, "full") == 0)
		return block | I2C_FUNC_I2C;
	if (strcmp(name, "block") == 0)
		return block;
	if (strcmp(name, "word") == 0)
		return word;
	return strcmp(name, "byte") == 0 ? byte : 0;
}

static int open_folder(void)
{
	const char *path = getenv(FAKE_FOLDER_VARIABLE);
	int fd;

	if (!path)
		return -ENOENT;
	fd = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

static int open_part(int folder_fd, unsigned number, const char *suffix, int flags)
{
	char name[NAME_SIZE];
	int fd;

	snprintf(name, sizeof(name), "i2c-%u%s", number, suffix);
	fd = openat(folder_fd, name, flags | O_NOFOLLOW, 0664);
	return fd < 0 ? -errno : fd;
}

static int open_parts(int folder_fd, unsigned number, bool create, struct fake_bus *bus)
{
	const int flags = O_RDWR | O_CLOEXEC | O_CREAT;
	const int node_fd = open_part(folder_fd, number, "", create ? flags : O_PATH | O_CLOEXEC);
	char name[NAME_SIZE];

	if (node_fd < 0)
		return node_fd;
	close(node_fd);

	bus->adapter_fd = open_part(folder_fd, number, ".adapter", flags);
	if (bus->adapter_fd < 0)
		return bus->adapter_fd;
	bus->log_fd = open_part(folder_fd, number, ".log", flags | O_APPEND);
	if (bus->log_fd < 0)
		return bus->log_fd;
	bus->wire_fd = open_part(folder_fd, number, ".wire", flags);
	if (bus->wire_fd < 0)
		return bus->wire_fd;
	snprintf(name, sizeof(name), "i2c-%u.chips", number);
	return sim_file_open(folder_fd, name, &bus->chips);
}

static void close_descriptors(const struct fake_bus *bus)
{
	descriptor_close(&bus->adapter_fd);
	descriptor_close(&bus->log_fd);
	descriptor_close(&bus->wire_fd);
}

int fake_bus_open(unsigned number, bool create, struct fake_bus *bus)
{
	const int folder_fd = open_folder();
	int result;

	if (folder_fd < 0)
		return folder_fd;
	*bus = (struct fake_bus){.number = number, .adapter_fd = -1, .log_fd = -1, .wire_fd = -1};
	bus->discards_writes = getenv("FAKE_I2C_DISCARD_WRITES") != NULL;
	result = open_parts(folder_fd, number, create, bus);
	close(folder_fd);
	/* A real bus has none of these, so they must not fill a closed stdin, stdout or stderr. */
	bus->adapter_fd = descriptor_above_stdio(bus->adapter_fd);
	bus->log_fd = descriptor_above_stdio(bus->log_fd);
	bus->wire_fd = descriptor_above_stdio(bus->wire_fd);
	if (result < 0)
		close_descriptors(bus);
	return result;
}

void fake_bus_close(struct fake_bus *bus)
{
	close_descriptors(bus);
	sim_file_close(&bus->chips);
}

int fake_node_open(unsigned number, int flags)
{
	const int folder_fd = open_folder();
	int fd;

	if (folder_fd < 0)
		return folder_fd;
	fd = open_part(folder_fd, number, "", flags & (O_ACCMODE | O_CLOEXEC | O_NONBLOCK));
	close(folder_fd);
	return fd;
}

struct sim_bus *fake_bus_lock(struct fake_bus *bus, struct fake_adapter *adapter)
{
	struct sim_bus *chips = sim_file_lock(&bus->chips);

	if (pread(bus->adapter_fd, adapter, sizeof(*adapter), 0) != (ssize_t)sizeof(*adapter))
		*adapter = (struct fake_adapter){
			.created_us = fake_now_us(),
			.functions = fake_functions("full"),
		};
	return chips;
}

int fake_bus_unlock(struct fake_bus *bus, const struct fake_adapter *changed_adapter)
{
	int result = 0;

	if (changed_adapter && pwrite(bus->adapter_fd, changed_adapter, sizeof(*changed_adapter),
				      0) != (ssize_t)sizeof(*changed_adapter))
		result = -EIO;
	sim_file_unlock(&bus->chips);
	return result;
}

struct fake_adapter fake_bus_adapter(struct fake_bus *bus)
{
	struct fake_adapter adapter;

	fake_bus_lock(bus, &adapter);
	fake_bus_unlock(bus, NULL);
	return adapter;
}
