/*
 * E1.31 packets. The input is first taken as one packet. Since few such are valid, it is then read
 * as a script of good packets from many sources, with pauses and damage.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/sacn/receiver.h"
#include "fuzz/check.h"
#include "sacn/draft.h"

#define UNIVERSES 2

struct keyframe {
	uint8_t pause; /* in 20 ms */
	uint8_t sender;
	uint8_t sequence;
	uint8_t priority;
	uint8_t options; /* the reserved bits choose the universe, address and kind */
	uint8_t slots;	 /* half their number, and their level */
	uint8_t damage_at;
	uint8_t damage;
};

static struct wire write_keyframe(const struct keyframe *keyframe)
{
	struct wire wire = draft_write(&(struct draft){
		.sender = keyframe->sender,
		.sequence = keyframe->sequence,
		.priority = keyframe->priority,
		.options = keyframe->options,
		.universe = 1 + (keyframe->options & 1),
		.sync = keyframe->options >> 1 & 3,
		.is_sync = keyframe->options & 8,
		.level = keyframe->slots,
		.slot_count = (uint16_t)(2 * keyframe->slots + 4 * (keyframe->options >> 4 & 1)),
	});

	if (keyframe->damage_at == UINT8_MAX)
		wire.length = keyframe->damage;
	else
		wire.bytes[keyframe->damage_at] ^= keyframe->damage;
	return wire;
}

static void require_fair(const struct sacn_universe *universe,
			 const struct sacn_source *earlier_winner, uint64_t now)
{
	const struct sacn_source *winner = universe->winner;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++) {
		const struct sacn_source *source = &universe->sources[i];

		if (!source->sending)
			continue;
		require(source->lost_at > now);
		require(winner && winner->sending &&
			winner->latest.priority >= source->latest.priority);
		require(source != earlier_winner || source == winner ||
			winner->latest.priority > source->latest.priority);
	}
	if (winner && winner->latest.name[0])
		require_message(winner->latest.name);
}

static void receive(struct sacn_receiver *receiver, const uint8_t *data, size_t size, uint64_t now)
{
	static struct sacn_universe before[UNIVERSES];
	uint8_t *bytes = malloc(size + !size);

	require(bytes && sacn_receiver_expire(receiver, now) > now);
	memcpy(bytes, data, size);
	memcpy(before, receiver->universes, sizeof(before));
	receiver->has_changes = false;

	const enum sacn_verdict verdict = sacn_receiver_take(receiver, bytes, size, now);

	free(bytes);
	for (size_t i = 0; i < UNIVERSES; i++) {
		const struct sacn_universe *universe = &receiver->universes[i];
		const struct sacn_source *winner = universe->winner;

		require_fair(universe, before[i].winner, now);
		if (verdict > SACN_TERMINATED)
			require(memcmp((const uint8_t *)universe, (const uint8_t *)&before[i],
				       sizeof(*universe)) == 0);
		if (receiver->has_changes)
			continue;
		require(winner == before[i].winner);
		require(!winner ||
			memcmp(winner->slots, before[i].sources[winner - universe->sources].slots,
			       SACN_SLOTS) == 0);
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct sacn_universe universes[UNIVERSES] = {{.number = 1}, {.number = 2}};
	struct sacn_receiver receiver = {
		.universes = universes,
		.universe_count = UNIVERSES,
		.timeout = size & 1 ? SECOND : 0,
		.ignores_sync = size & 2,
	};
	uint64_t now = SECOND;
	struct keyframe keyframe;

	receive(&receiver, data, size, now);
	for (size_t at = 0; at + sizeof(keyframe) <= size; at += sizeof(keyframe)) {
		memcpy(&keyframe, data + at, sizeof(keyframe));

		const struct wire wire = write_keyframe(&keyframe);

		now += 20 * MILLISECOND * keyframe.pause;
		receive(&receiver, wire.bytes, wire.length, now);
	}
	now += SACN_LOSS_TIMEOUT;
	sacn_receiver_expire(&receiver, now);
	require(!universes[0].winner && !universes[1].winner);
	require(sacn_receiver_expire(&receiver, now + receiver.timeout) == NEVER);
	require(!sacn_receiver_slots(&universes[0]) && !sacn_receiver_slots(&universes[1]));
	return 0;
}
