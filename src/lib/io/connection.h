/*
 * The way to one chip's registers, with a cache of what they hold. Transfers are traced and
 * counted. One that fails sets `error`, calls connection_forget() and returns a negative errno.
 */
#pragma once

#include "lib/bus/bus.h"
#include "lib/state/store.h"

/* What any chip needs after any write, or after its enable pin rises: the AW9120's start. */
#define MAX_SETTLE_US 5000

/* Belongs to spot_check.c. */
struct spot_check {
	bool may_begin;	   /* since the opening, the chip has been neither read back nor doubted */
	uint64_t channels; /* unless none, the cache is the last program's, and serves only these */
	uint32_t signature;
	uint32_t witness;
	bool passed;
};

struct connection {
	const struct place *place;
	struct store *store; /* keeps what the chip cannot tell twice, or at all */
	struct error *error;
	void (*trace)(const char *line); /* or NULL */

	struct bus bus;
	uint64_t bits_sent;
	struct shadow cache;
	bool identified;    /* the ID was checked, and nothing has failed since */
	bool has_read_back; /* the cache was filled from the chip, and nothing has failed since */
	bool silent;	    /* no answer, at the last check of the ID or since */
	bool wrote_enable;  /* writing the enable bit would hide a reset that came just before */
	struct spot_check spot;
	/* The number of each register's last write since the read-back, up to UINT8_MAX; or 0. */
	uint8_t written_in[SHADOW_SIZE];
	uint8_t writes;
};

/* Opens the place's bus, real or simulated, at no address yet. bus_close() closes it. */
int connection_open(struct connection *connection);
/* Calls mux_lock() for the place's chip. Does nothing on a bus that is no channel. */
int connection_lock_front(struct connection *connection, unsigned wait_ms,
			  char front[BUS_NUMBER_SIZE], char holder[BUS_HOLDER_SIZE]);
/* Marks all that we know of the chip as unknown, its identity too. */
void connection_forget(struct connection *connection);
/* Writes `count` whole registers in one transfer, and puts them in the cache. */
int connection_write(struct connection *connection, unsigned address, const uint16_t *values,
		     size_t count);
/* Reads `count` whole registers, past the cache. Flags that this clears are kept in the store. */
int connection_read(struct connection *connection, unsigned address, uint16_t *values,
		    size_t count);
/* Reads in as few transfers as the adapter allows, even if the chip takes no blocks. */
int connection_read_on(struct connection *connection, unsigned address, uint16_t *values,
		       size_t count);
/* Checks that something answers. Succeeds on an adapter that cannot send an address alone. */
int connection_probe(struct connection *connection);
/* Sends no write at all. Returns 1 if something answers, 0 if not, or a negative errno. */
int connection_probe_by_read(struct connection *connection);
/* Fails with -ENODEV if the ID is another part's. A chip that cannot be read is only probed. */
int connection_check_id(struct connection *connection);
/* Puts the drivers' saved notes in the cache. */
void connection_recall_notes(struct connection *connection);
/* Fills the cache with every register that is harmless to read, unless `has_read_back`. */
int connection_read_back(struct connection *connection);
