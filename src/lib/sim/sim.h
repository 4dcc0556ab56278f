/*
 * Models of the chips on one I2C bus, written from the chips' documents apart from the drivers.
 * They see raw bytes only, and take their time, in microseconds, from the caller.
 * Functions that return int give 0 or more, or a negative errno; -ENXIO means no such chip.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/simulation.h"

#define SIM_MAX_PINS 36

/* A bus is data without pointers, so that processes can share it. Zeroed, it has no chips. */
struct sim_bus;

/* Other ways to read the AW9120's datasheet. A new chip takes none of them. */
enum sim_reading {
	SIM_DISABLED_OBEYS = 1,	  /* a disabled channel takes commands */
	SIM_DISABLED_FORGETS = 2, /* disabling a channel clears its level */
	SIM_LCR_ACTS_AT_ONCE = 4, /* LCR does not wait for standby */
	SIM_ALL_READINGS = 7,
};

/*
 * Fits a powered, ready chip such as "aw21036". One of the same part that is there already keeps
 * its state and takes the new resistor; another part is replaced. 0 ohms is the usual resistor.
 */
int sim_plug(struct sim_bus *bus, const char *part, uint8_t address, uint32_t rext_ohms,
	     uint64_t now_us);
/* Returns the name of the part at this address, or NULL. */
const char *sim_part(const struct sim_bus *bus, uint8_t address);

/* sim_write() and sim_read() pass one I2C message. -ENXIO if it is not acknowledged. */
int sim_write(struct sim_bus *bus, uint8_t address, const uint8_t *bytes, size_t length,
	      uint64_t now_us);
int sim_read(struct sim_bus *bus, uint8_t address, uint8_t *bytes, size_t length, uint64_t now_us);

/* Fills in the state of a chip's pins, and returns their number. */
int sim_pins(struct sim_bus *bus, uint8_t address, struct sim_pin pins[SIM_MAX_PINS],
	     uint64_t now_us);
int sim_inject(struct sim_bus *bus, uint8_t address, enum sim_fault fault, int argument,
	       uint64_t now_us);

/* A bus kept in a file. One thread at a time may use a handle. */
struct sim_file {
	int fd; /* the handle locks it with flock(), which leaves byte-range locks to its user */
	struct sim_contents *contents;
	bool detached; /* the mapping is no longer the file's */
};

/* Opens `name` in the folder, without following a link; a missing or foreign file starts empty. */
int sim_file_open(int folder_fd, const char *name, struct sim_file *file);
void sim_file_close(struct sim_file *file);
/* Returns the file's bus, and keeps every other handle out until sim_file_unlock(). */
struct sim_bus *sim_file_lock(struct sim_file *file);
void sim_file_unlock(struct sim_file *file);
