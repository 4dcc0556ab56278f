/* Writes E1.31 packets field by field, and shares no offset with the parser. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DRAFT_ROOM 1500

enum {
	PREVIEW = 1 << 7,
	TERMINATED = 1 << 6,
	FORCE_SYNC = 1 << 5,
};

struct draft {
	uint8_t sender; /* every byte of its CID, and its name */
	uint8_t sequence;
	uint16_t sync;
	bool is_sync;
	uint16_t universe;
	uint8_t priority;
	uint8_t options;
	uint8_t start_code;
	uint8_t level; /* of every slot */
	uint16_t slot_count;
};

struct wire {
	size_t length;
	uint8_t bytes[DRAFT_ROOM];
};

static inline void put_bytes(struct wire *wire, unsigned byte, size_t count)
{
	while (count-- > 0)
		wire->bytes[wire->length++] = (uint8_t)byte;
}

static inline void put_number(struct wire *wire, size_t number, unsigned size)
{
	while (size-- > 0)
		put_bytes(wire, (unsigned)(number >> (8 * size)), 1);
}

static inline void put_layer(struct wire *wire, size_t total, unsigned vector, unsigned size)
{
	put_number(wire, 0x7000 + total - wire->length, 2);
	put_number(wire, vector, size);
}

static inline struct wire draft_write(const struct draft *draft)
{
	const size_t total = draft->is_sync ? 49 : 126 + (size_t)draft->slot_count;
	struct wire wire = {16, {0, 16, 0, 0, 'A', 'S', 'C', '-', 'E', '1', '.', '1', '7'}};

	put_layer(&wire, total, draft->is_sync ? 8 : 4, 4);
	put_bytes(&wire, draft->sender, 16);
	put_layer(&wire, total, draft->is_sync ? 1 : 2, 4);
	if (draft->is_sync) {
		put_number(&wire, draft->sequence, 1);
		put_number(&wire, draft->sync, 2);
		put_bytes(&wire, 0, 2);
		return wire;
	}
	put_bytes(&wire, draft->sender, 1);
	put_bytes(&wire, 0, 63);
	put_number(&wire, draft->priority, 1);
	put_number(&wire, draft->sync, 2);
	put_number(&wire, draft->sequence, 1);
	put_number(&wire, draft->options, 1);
	put_number(&wire, draft->universe, 2);
	put_layer(&wire, total, 2, 1);
	put_number(&wire, 0xa1, 1);
	put_number(&wire, 0, 2);
	put_number(&wire, 1, 2);
	put_number(&wire, 1U + draft->slot_count, 2);
	put_number(&wire, draft->start_code, 1);
	put_bytes(&wire, draft->level, draft->slot_count);
	return wire;
}
