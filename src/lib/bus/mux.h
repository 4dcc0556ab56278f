/*
 * A chip in front of a multiplexer answers on all of its channels. It is locked and remembered
 * under the bus that it is wired to, whichever bus names it.
 */
#pragma once

#include "lib/bus/bus.h"

/* How to ask for the chip at the selected address. */
struct mux_query {
	bool may_probe;
	bool ignores_reads;    /* so what answers one is another device, and gets no write */
	size_t register_bytes; /* 0 for a chip that cannot be read */
	uint8_t registers[2];  /* harmless to read, and holding different values */
	/* Where the wire cannot tell: whether the chip has been used under this bus's name. */
	bool (*is_known_on)(unsigned bus, uint8_t address);
	unsigned wait_ms;
};

/*
 * Locks the selected address on the buses in front of a channel, until the bus is closed. Sets
 * `front` to the bus that the chip is wired to, or to "" if that is the channel itself. Fails as
 * bus_lock() does, and then `front` is the bus on which the chip is held.
 */
int mux_lock(struct bus *bus, const struct mux_query *query, char front[BUS_NUMBER_SIZE],
	     char holder[BUS_HOLDER_SIZE], struct error *error);
