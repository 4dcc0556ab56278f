#include "cli/sacn/receiver.h"

#include <string.h>

/* A number this far behind the last is a source that has restarted, and not a late packet. */
#define SEQUENCE_WINDOW 20
/* A source repeats itself at least once a second. */
#define SUSPICIOUS_SILENCE (SACN_LOSS_TIMEOUT / 2)

static bool same_id(const uint8_t *a, const uint8_t *b)
{
	return memcmp(a, b, SACN_ID_SIZE) == 0;
}

static bool is_stale(const struct sacn_sequence *sequence, uint8_t number)
{
	if (number == sequence->last)
		return sequence->has_changed;
	return (uint8_t)(sequence->last - number) < SEQUENCE_WINDOW;
}

static void advance(struct sacn_sequence *sequence, uint8_t number)
{
	sequence->has_changed |= number != sequence->last;
	sequence->last = number;
}

const uint8_t *sacn_receiver_slots(const struct sacn_universe *universe)
{
	if (universe->winner)
		return universe->winner->slots;
	return universe->last_slots_until ? universe->last_slots : NULL;
}

struct sacn_universe *sacn_receiver_find(const struct sacn_receiver *receiver, uint16_t number)
{
	for (size_t i = 0; i < receiver->universe_count; i++)
		if (receiver->universes[i].number == number)
			return &receiver->universes[i];
	return NULL;
}

/* Only a higher priority takes a universe from a source that is still sending. */
static void elect(struct sacn_receiver *receiver, struct sacn_universe *universe, uint64_t now)
{
	const struct sacn_source *best =
		universe->winner && universe->winner->sending ? universe->winner : NULL;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++) {
		const struct sacn_source *source = &universe->sources[i];

		if (source->sending && (!best || source->latest.priority > best->latest.priority))
			best = source;
	}
	if (best == universe->winner)
		return;
	universe->last_slots_until = !best && receiver->timeout ? now + receiver->timeout : 0;
	if (universe->last_slots_until)
		memcpy(universe->last_slots, universe->winner->slots, SACN_SLOTS);
	universe->winner_changed = receiver->has_changes = true;
	universe->winner = best;
}

static void show_held(struct sacn_receiver *receiver, const struct sacn_universe *universe,
		      struct sacn_source *source)
{
	if (!source->holding)
		return;
	memcpy(source->slots, source->latest.slots, SACN_SLOTS);
	source->holding = false;
	receiver->has_changes |= source == universe->winner;
}

/* When its data stops waiting for a synchronisation packet, or NEVER. */
static uint64_t waits_until(const struct sacn_source *source)
{
	if (!source->sync.lost_at)
		return 0;
	return source->latest.runs_on_without_sync ? source->sync.lost_at : NEVER;
}

static uint64_t expire_universe(struct sacn_receiver *receiver, struct sacn_universe *universe,
				uint64_t now)
{
	/* A pulled cable silences them all, and a stand-by's last picture must not flash up. */
	const bool winner_lost = universe->winner && universe->winner->lost_at <= now;
	const uint64_t limit = winner_lost ? now + SACN_LOSS_TIMEOUT - SUSPICIOUS_SILENCE : now;
	uint64_t next = NEVER;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++) {
		struct sacn_source *source = &universe->sources[i];

		if (source->lost_at <= limit) {
			source->sending = false;
			source->lost_at = 0;
		}
		if (!source->sending)
			continue;
		if (waits_until(source) <= now)
			show_held(receiver, universe, source);
		next = earlier(next, source->lost_at);
		if (source->holding)
			next = earlier(next, waits_until(source));
	}
	elect(receiver, universe, now);
	if (universe->last_slots_until > now)
		return earlier(next, universe->last_slots_until);
	receiver->has_changes |= universe->last_slots_until != 0;
	universe->last_slots_until = 0;
	return next;
}

uint64_t sacn_receiver_expire(struct sacn_receiver *receiver, uint64_t now)
{
	uint64_t next = NEVER;

	for (size_t i = 0; i < receiver->universe_count; i++)
		next = earlier(next, expire_universe(receiver, &receiver->universes[i], now));
	return next;
}

static struct sacn_source *find_source(struct sacn_universe *universe, const uint8_t *id)
{
	for (size_t i = 0; i < SACN_MAX_SOURCES; i++)
		if (universe->sources[i].lost_at && same_id(universe->sources[i].latest.sender, id))
			return &universe->sources[i];
	return NULL;
}

/* A terminated source ranks below any priority, and a free place below that. */
static int rank_of(const struct sacn_source *source)
{
	if (source->sending)
		return source->latest.priority;
	return source->lost_at ? -1 : -2;
}

/* A free place, or else that of a lower source which is not showing; or NULL. */
static struct sacn_source *find_place(struct sacn_universe *universe, uint8_t priority)
{
	struct sacn_source *place = NULL;

	for (size_t i = 0; i < SACN_MAX_SOURCES; i++) {
		struct sacn_source *source = &universe->sources[i];

		if (source != universe->winner &&
		    rank_of(source) < (place ? rank_of(place) : priority))
			place = source;
	}
	return place;
}

static void keep_data(struct sacn_source *source, const struct sacn_packet *packet, uint64_t now)
{
	if (!source->sending || source->latest.sync_address != packet->sync_address)
		source->sync = (struct sacn_sync){0};
	source->latest = *packet;
	advance(&source->sequence, packet->sequence);
	source->lost_at = now + SACN_LOSS_TIMEOUT;
	source->sending = true;
	source->holding = true;
	source->sync.overdue = waits_until(source) == NEVER && source->sync.lost_at <= now;
}

static enum sacn_verdict take_data(struct sacn_receiver *receiver, const struct sacn_packet *packet,
				   bool terminated, uint64_t now)
{
	struct sacn_universe *universe = sacn_receiver_find(receiver, packet->universe);

	if (!universe)
		return SACN_OTHER_UNIVERSE;
	expire_universe(receiver, universe, now);

	struct sacn_source *source = find_source(universe, packet->sender);

	if (source && is_stale(&source->sequence, packet->sequence))
		return SACN_OUT_OF_ORDER;
	if (terminated) {
		if (source) {
			source->sending = false;
			advance(&source->sequence, packet->sequence);
			elect(receiver, universe, now);
		}
		return SACN_TERMINATED;
	}
	if (!source) {
		source = find_place(universe, packet->priority);
		if (!source)
			return SACN_TOO_MANY_SOURCES;
		source->sending = false;
		source->sequence = (struct sacn_sequence){.last = packet->sequence};
	}
	keep_data(source, packet, now);
	elect(receiver, universe, now);
	if (waits_until(source) <= now)
		show_held(receiver, universe, source);
	return SACN_DATA;
}

/* A source follows the synchronisation packets of one sender at a time, and prefers its own. */
static enum sacn_verdict synchronise(struct sacn_source *source, const struct sacn_packet *packet,
				     uint64_t now)
{
	struct sacn_sync *sync = &source->sync;
	const bool is_running = sync->lost_at > now;

	if (!source->sending || source->latest.sync_address != packet->sync_address)
		return SACN_OTHER_UNIVERSE;
	if (is_running && same_id(sync->sender, packet->sender)) {
		if (is_stale(&sync->sequence, packet->sequence))
			return SACN_OUT_OF_ORDER;
		advance(&sync->sequence, packet->sequence);
	} else if (is_running && !same_id(source->latest.sender, packet->sender)) {
		return SACN_OTHER_UNIVERSE;
	} else {
		sync->sequence = (struct sacn_sequence){.last = packet->sequence};
	}
	memcpy(sync->sender, packet->sender, SACN_ID_SIZE);
	sync->overdue = false;
	sync->lost_at = now + SACN_LOSS_TIMEOUT;
	return SACN_SYNC;
}

static enum sacn_verdict take_sync(struct sacn_receiver *receiver, const struct sacn_packet *packet,
				   uint64_t now)
{
	enum sacn_verdict outcome = SACN_OTHER_UNIVERSE;

	sacn_receiver_expire(receiver, now);
	for (size_t i = 0; i < receiver->universe_count * SACN_MAX_SOURCES; i++) {
		struct sacn_universe *universe = &receiver->universes[i / SACN_MAX_SOURCES];
		struct sacn_source *source = &universe->sources[i % SACN_MAX_SOURCES];
		const enum sacn_verdict verdict = synchronise(source, packet, now);

		if (verdict == SACN_SYNC)
			show_held(receiver, universe, source);
		/* The packet counts as taken if any source has taken it. */
		if (outcome != SACN_SYNC && verdict != SACN_OTHER_UNIVERSE)
			outcome = verdict;
	}
	return outcome;
}

enum sacn_verdict sacn_receiver_take(struct sacn_receiver *receiver, const uint8_t *bytes,
				     size_t length, uint64_t now)
{
	struct sacn_packet packet;
	enum sacn_verdict verdict = sacn_packet_parse(bytes, length, &packet);

	if (verdict == SACN_DATA && receiver->ignores_sync)
		packet.sync_address = 0;
	if (verdict == SACN_SYNC)
		verdict = take_sync(receiver, &packet, now);
	else if (verdict == SACN_DATA || verdict == SACN_TERMINATED)
		verdict = take_data(receiver, &packet, verdict == SACN_TERMINATED, now);
	receiver->counts[verdict]++;
	return verdict;
}
