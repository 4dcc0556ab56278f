/* The packets of ANSI E1.31-2018. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SACN_PORT 5568
#define SACN_SLOTS 512
#define SACN_LAST_UNIVERSE 63999
#define SACN_ID_SIZE 16
#define SACN_NAME_SIZE 64
/* The longest packet is a full page of universe discovery. */
#define SACN_MAX_PACKET 1144

/* What a packet is, or why it has no effect. Each has a counter. */
enum sacn_verdict {
	SACN_DATA,
	SACN_SYNC,
	SACN_TERMINATED,
	/* Good packets that are not meant for these lights. */
	SACN_PREVIEW,
	SACN_OTHER_START_CODE,
	SACN_OTHER_UNIVERSE,
	SACN_DISCOVERY,
	/* Packets that show a fault of the sender or the network. */
	SACN_OUT_OF_ORDER,
	SACN_TOO_MANY_SOURCES,
	SACN_SHORT,
	SACN_OVERSIZED,
	SACN_FOREIGN,
	SACN_VERDICTS,
};

struct sacn_packet {
	uint8_t sender[SACN_ID_SIZE]; /* its CID */
	uint8_t sequence;
	uint16_t sync_address; /* 0 for none */

	/* The members below are not set for a synchronisation packet. */
	char name[SACN_NAME_SIZE]; /* safe to print */
	uint16_t universe;
	uint8_t priority;
	bool runs_on_without_sync;
	uint8_t slots[SACN_SLOTS]; /* 0 past those that were sent */
};

/* Judges a datagram, and fills `packet` if it is SACN_DATA, SACN_SYNC or SACN_TERMINATED. */
enum sacn_verdict sacn_packet_parse(const uint8_t *bytes, size_t length,
				    struct sacn_packet *packet);
/* The name of each verdict's counter, as the bridge prints it. */
extern const char *const sacn_verdict_names[SACN_VERDICTS];
