#include "cli/sacn/packet.h"

#include <string.h>

#include "util/text.h"

/* Each of the three nested layers starts with its length and a vector, which says what it is. */
enum offset {
	AT_ROOT_LAYER = 16,
	AT_SENDER = 22,
	AT_FRAMING_LAYER = 38,
	AFTER_FRAMING_VECTOR = 44,

	AT_NAME = 44,
	AT_PRIORITY = 108,
	AT_SYNC_ADDRESS = 109,
	AT_SEQUENCE = 111,
	AT_OPTIONS = 112,
	AT_UNIVERSE = 113,
	AT_DMP_LAYER = 115,
	AT_VALUE_COUNT = 123,
	AT_START_CODE = 125,
	AT_SLOTS = 126,

	AT_SYNC_PACKET_SEQUENCE = 44,
	AT_SYNC_PACKET_ADDRESS = 45,
	SYNC_PACKET_LENGTH = 49,
};

enum vector {
	ROOT_DATA = 4,
	ROOT_EXTENDED = 8,
	FRAMING_DATA = 2,
	EXTENDED_SYNC = 1,
	EXTENDED_DISCOVERY = 2,
};

enum option_bit {
	OPTION_PREVIEW = 0x80,
	OPTION_TERMINATED = 0x40,
	OPTION_FORCE_SYNC = 0x20,
};

#define LAYER_FLAGS 0x7000U
#define LAYER_LENGTH 0x0fffU
#define HIGHEST_PRIORITY 200

static const uint8_t preamble[AT_ROOT_LAYER] = "\0\x10\0\0ASC-E1.17\0\0";
/* "Set property", on single bytes, from address 0 in steps of 1. */
static const uint8_t dmp_header[] = {0x02, 0xa1, 0, 0, 0, 1};

static uint16_t word_at(const uint8_t *bytes, size_t at)
{
	return (uint16_t)(bytes[at] << 8 | bytes[at + 1]);
}

static uint32_t vector_of(const uint8_t *bytes, size_t layer)
{
	return (uint32_t)word_at(bytes, layer + 2) << 16 | word_at(bytes, layer + 4);
}

static bool reaches_the_end(const uint8_t *bytes, size_t length, size_t layer)
{
	return word_at(bytes, layer) == (LAYER_FLAGS | (length - layer));
}

static bool is_universe(uint16_t number)
{
	return number >= 1 && number <= SACN_LAST_UNIVERSE;
}

static enum sacn_verdict parse_sync(const uint8_t *bytes, size_t length, struct sacn_packet *packet)
{
	if (length != SYNC_PACKET_LENGTH)
		return length < SYNC_PACKET_LENGTH ? SACN_SHORT : SACN_OVERSIZED;
	packet->sequence = bytes[AT_SYNC_PACKET_SEQUENCE];
	packet->sync_address = word_at(bytes, AT_SYNC_PACKET_ADDRESS);
	return is_universe(packet->sync_address) ? SACN_SYNC : SACN_FOREIGN;
}

static enum sacn_verdict parse_data(const uint8_t *bytes, size_t length, struct sacn_packet *packet)
{
	if (length < AT_SLOTS || length > AT_SLOTS + SACN_SLOTS)
		return length < AT_SLOTS ? SACN_SHORT : SACN_OVERSIZED;

	const uint8_t options = bytes[AT_OPTIONS];

	memcpy(packet->name, bytes + AT_NAME, SACN_NAME_SIZE - 1);
	text_sanitize(packet->name);
	packet->priority = bytes[AT_PRIORITY];
	packet->sync_address = word_at(bytes, AT_SYNC_ADDRESS);
	packet->sequence = bytes[AT_SEQUENCE];
	packet->runs_on_without_sync = options & OPTION_FORCE_SYNC;
	packet->universe = word_at(bytes, AT_UNIVERSE);
	memcpy(packet->slots, bytes + AT_SLOTS, length - AT_SLOTS);

	/* MIDIMonster up to 0.6 gets this layer's length wrong, and the count says the same. */
	if ((word_at(bytes, AT_DMP_LAYER) & ~LAYER_LENGTH) != LAYER_FLAGS ||
	    memcmp(bytes + AT_DMP_LAYER + 2, dmp_header, sizeof(dmp_header)) != 0 ||
	    word_at(bytes, AT_VALUE_COUNT) != length - AT_START_CODE ||
	    !is_universe(packet->universe) || packet->sync_address > SACN_LAST_UNIVERSE ||
	    packet->priority > HIGHEST_PRIORITY)
		return SACN_FOREIGN;
	if (options & OPTION_PREVIEW)
		return SACN_PREVIEW;
	/* The values of a stream's last packets mean nothing, and the start code is one of them. */
	if (options & OPTION_TERMINATED)
		return SACN_TERMINATED;
	return bytes[AT_START_CODE] == 0 ? SACN_DATA : SACN_OTHER_START_CODE;
}

enum sacn_verdict sacn_packet_parse(const uint8_t *bytes, size_t length, struct sacn_packet *packet)
{
	if (memcmp(bytes, preamble, length < sizeof(preamble) ? length : sizeof(preamble)) != 0)
		return SACN_FOREIGN;
	if (length < AFTER_FRAMING_VECTOR)
		return SACN_SHORT;

	const size_t claimed = AT_ROOT_LAYER + (word_at(bytes, AT_ROOT_LAYER) & LAYER_LENGTH);
	const uint32_t root = vector_of(bytes, AT_ROOT_LAYER);
	const uint32_t framing = vector_of(bytes, AT_FRAMING_LAYER);

	if (length > claimed || length > SACN_MAX_PACKET)
		return SACN_OVERSIZED;
	if (length < claimed)
		return SACN_SHORT;
	if (!reaches_the_end(bytes, length, AT_ROOT_LAYER) ||
	    !reaches_the_end(bytes, length, AT_FRAMING_LAYER))
		return SACN_FOREIGN;

	*packet = (struct sacn_packet){0};
	memcpy(packet->sender, bytes + AT_SENDER, SACN_ID_SIZE);
	if (root == ROOT_DATA && framing == FRAMING_DATA)
		return parse_data(bytes, length, packet);
	if (root == ROOT_EXTENDED && framing == EXTENDED_SYNC)
		return parse_sync(bytes, length, packet);
	return root == ROOT_EXTENDED && framing == EXTENDED_DISCOVERY ? SACN_DISCOVERY
								      : SACN_FOREIGN;
}

const char *const sacn_verdict_names[SACN_VERDICTS] = {
	[SACN_DATA] = "data",
	[SACN_SYNC] = "sync",
	[SACN_TERMINATED] = "terminated",
	[SACN_PREVIEW] = "preview",
	[SACN_OTHER_START_CODE] = "other_start_code",
	[SACN_OTHER_UNIVERSE] = "other_universe",
	[SACN_DISCOVERY] = "discovery",
	[SACN_OUT_OF_ORDER] = "out_of_order",
	[SACN_TOO_MANY_SOURCES] = "too_many_sources",
	[SACN_SHORT] = "short",
	[SACN_OVERSIZED] = "oversized",
	[SACN_FOREIGN] = "foreign",
};
