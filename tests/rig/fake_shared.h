/*
 * A fake bus is five files in $FAKE_I2C_DIR, shared by the preloaded library and fake-i2c:
 *   i2c-N          what a program holds in place of /dev/i2c-N; never locked here
 *   i2c-N.chips    the simulator; its lock also guards the next two
 *   i2c-N.adapter  a struct fake_adapter
 *   i2c-N.log      a line for each transfer
 *   i2c-N.wire     locked for the length of a transfer, so that a slow one delays only transfers
 * The folder sys stands for /sys/bus/i2c/devices.
 * Functions that return int give 0 or more, or a negative errno.
 */
#pragma once

#include "rig/sim_inside.h"

#define FAKE_FOLDER_VARIABLE "FAKE_I2C_DIR"
#define FAKE_ADDRESSES 128
#define FAKE_LAST_BUS 0xfffff

enum fake_kind {
	FAKE_ORDINARY,
	FAKE_PI5,
	FAKE_CP2112,
	FAKE_MCP2221,
};

struct fake_adapter {
	uint64_t created_us;
	uint32_t functions; /* I2C_FUNC_* */
	uint32_t speed_hz;
	uint32_t stall_ms;
	uint32_t transfers_before_failing;
	uint32_t transfers_to_fail;
	uint32_t denied;
	uint32_t kind;
	uint32_t arbitrations_to_lose;
	/* A multiplexer leaves its last channel connected. These are bus numbers, or 0 for none. */
	uint32_t parent;
	uint32_t connected_channel;
	uint8_t hung[FAKE_ADDRESSES]; /* silent until the chip's enable line goes low */
	uint8_t claimed[FAKE_ADDRESSES];
};

struct fake_bus {
	struct sim_file chips;
	unsigned number;
	int adapter_fd;
	int log_fd;
	int wire_fd;
	bool discards_writes;
};

uint64_t fake_now_us(void);
/* The I2C_FUNC_* bits of "full", "block", "word" or "byte"; 0 for another name. */
uint32_t fake_functions(const char *name);

/* Opens the files of a bus. -ENOENT unless the bus exists or is to be created. */
int fake_bus_open(unsigned number, bool create, struct fake_bus *bus);
void fake_bus_close(struct fake_bus *bus);
/* Returns a descriptor of the file that stands for the node. */
int fake_node_open(unsigned number, int flags);

struct sim_bus *fake_bus_lock(struct fake_bus *bus, struct fake_adapter *adapter);
/* Unlocks the bus, and stores `changed_adapter` unless it is NULL. */
int fake_bus_unlock(struct fake_bus *bus, const struct fake_adapter *changed_adapter);
struct fake_adapter fake_bus_adapter(struct fake_bus *bus);
