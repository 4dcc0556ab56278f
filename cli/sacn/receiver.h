/* Which source each universe follows, and what it shows. It has no clock or I/O of its own. */
#pragma once

#include "cli/sacn/packet.h"
#include "util/clock.h"

#define SACN_MAX_SOURCES 8
#define SACN_LOSS_TIMEOUT (2500 * MILLISECOND)

struct sacn_sequence {
	uint8_t last;
	bool has_changed; /* until then a repeat is taken, since some senders never count */
};

/* The synchronisation packets that a source's data waits for. */
struct sacn_sync {
	uint8_t sender[SACN_ID_SIZE];
	struct sacn_sequence sequence;
	uint64_t lost_at; /* 0 until the first such packet, before which nothing waits */
	bool overdue;	  /* data goes on arriving, and waits for packets that have stopped */
};

struct sacn_source {
	struct sacn_packet latest; /* of its data packets */
	struct sacn_sequence sequence;
	/* A terminated source is kept until `lost_at`, so that no late packet revives it. */
	bool sending;
	uint64_t lost_at; /* 0 in a free place */

	struct sacn_sync sync;
	bool holding;		   /* the latest packet's slots wait for synchronisation */
	uint8_t slots[SACN_SLOTS]; /* that it shows if it wins */
};

struct sacn_universe {
	uint16_t number;
	const struct sacn_source *winner; /* or NULL */
	bool winner_changed;		  /* the caller clears it */
	struct sacn_source sources[SACN_MAX_SOURCES];
	uint8_t last_slots[SACN_SLOTS]; /* of the last winner, once there is none */
	uint64_t last_slots_until;	/* 0 unless they are showing */
};

/* A receiver starts as zeros, with the universes' numbers and the options filled in. */
struct sacn_receiver {
	struct sacn_universe *universes;
	size_t universe_count;
	uint64_t timeout; /* for which a picture outlasts its source */
	bool ignores_sync;
	bool has_changes; /* some universe has new slots, or none any more; the caller clears it */
	uint64_t counts[SACN_VERDICTS];
};

/* Returns the universe with this number, or NULL if the receiver has none. */
struct sacn_universe *sacn_receiver_find(const struct sacn_receiver *receiver, uint16_t number);
/* Returns the SACN_SLOTS levels that the universe shows, or NULL if it shows nothing. */
const uint8_t *sacn_receiver_slots(const struct sacn_universe *universe);

/* Applies a datagram to its universe, counts it, and returns what it was. */
enum sacn_verdict sacn_receiver_take(struct sacn_receiver *receiver, const uint8_t *bytes,
				     size_t length, uint64_t now);
/* Drops sources, waits and pictures that have timed out. Returns the next time-out, or NEVER. */
uint64_t sacn_receiver_expire(struct sacn_receiver *receiver, uint64_t now);
