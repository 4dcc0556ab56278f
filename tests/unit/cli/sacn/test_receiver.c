/* E1.31 packets and the choice among sources, in virtual time. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli/sacn/receiver.h"
#include "sacn/draft.h"

#include <cmocka.h>

#define NO_SOURCE (-1)
#define BEAT 7

static struct sacn_universe universes[2];
static struct sacn_receiver receiver;
static uint64_t now;
static uint8_t sequences[UINT8_MAX + 1][3]; /* by sender; for synchronisation, and each universe */

static int start_afresh(void **state)
{
	(void)state;
	memset(universes, 0, sizeof(universes));
	memset(sequences, 0, sizeof(sequences));
	universes[0].number = 1;
	universes[1].number = 2;
	receiver = (struct sacn_receiver){.universes = universes, .universe_count = 2};
	now = SECOND;
	return 0;
}

/* From a block of just that size, so that a sanitizer sees any reading beyond it. */
static enum sacn_verdict deliver(const struct wire *wire)
{
	uint8_t *bytes = malloc(wire->length + !wire->length);

	memcpy(bytes, wire->bytes, wire->length);

	const enum sacn_verdict verdict = sacn_receiver_take(&receiver, bytes, wire->length, now);

	free(bytes);
	return verdict;
}

/* What is left out is ordinary. The sequence number is counted from the sender's next. */
static struct wire write_next(struct draft draft)
{
	draft.sender = draft.sender ? draft.sender : 'a';
	draft.universe = draft.universe ? draft.universe : 1;
	draft.priority = draft.priority ? draft.priority : 100;
	draft.slot_count = draft.slot_count ? draft.slot_count : SACN_SLOTS;
	draft.sequence += sequences[draft.sender][draft.is_sync ? 0 : 1 + draft.universe % 2]++;
	return draft_write(&draft);
}

static enum sacn_verdict send_draft(struct draft draft)
{
	const struct wire wire = write_next(draft);

	return deliver(&wire);
}

#define SEND(...) send_draft((struct draft){__VA_ARGS__})
#define SEND_SYNC(...) SEND(.is_sync = true, .sync = BEAT, __VA_ARGS__)
#define TEST(name) static void name(void **state __attribute__((unused)))

/* As the bridge does: it wakes only when it was asked to. */
static void pass(uint64_t milliseconds)
{
	const uint64_t until = now + milliseconds * MILLISECOND;

	for (uint64_t due = sacn_receiver_expire(&receiver, now); due <= until;)
		due = sacn_receiver_expire(&receiver, due);
	now = until;
}

static int first_slot(const struct sacn_universe *universe)
{
	const uint8_t *slots = sacn_receiver_slots(universe);

	return slots ? slots[0] : NO_SOURCE;
}

/* The first slot as the bridge last passed it on, which it does only when there is news. */
static int shown(unsigned universe)
{
	static int levels[2];

	for (size_t i = 0; i < 2; i++)
		if (receiver.has_changes || receiver.counts[SACN_DATA] == 0)
			levels[i] = first_slot(&universes[i]);
	receiver.has_changes = false;
	return levels[universe - 1];
}

#define assert_shows(level) assert_int_equal(shown(1), level)

TEST(each_universe_shows_its_own_slots_and_missing_ones_are_dark)
{
	assert_int_equal(SEND(.level = 10), SACN_DATA);
	assert_int_equal(SEND(.universe = 3, .level = 30), SACN_OTHER_UNIVERSE);
	assert_shows(10);
	assert_int_equal(shown(2), NO_SOURCE);
	assert_int_equal(universes[0].winner->slots[511], 10);

	SEND(.level = 11, .slot_count = 3);
	assert_memory_equal(universes[0].winner->slots, "\x0b\x0b\x0b\0", 4);
	assert_int_equal(universes[0].winner->slots[511], 0);
}

TEST(a_packet_that_is_cut_or_padded_is_counted_and_dropped)
{
	for (unsigned is_sync = 0; is_sync < 2; is_sync++) {
		struct wire wire = write_next((struct draft){.is_sync = is_sync, .sync = BEAT});
		const size_t whole = wire.length;

		for (wire.length = 0; wire.length <= DRAFT_ROOM; wire.length++)
			if (wire.length != whole)
				assert_int_equal(deliver(&wire),
						 wire.length < whole ? SACN_SHORT : SACN_OVERSIZED);
	}
	assert_int_equal(receiver.counts[SACN_SHORT], 638 + 49);
	assert_int_equal(SEND(.slot_count = 513), SACN_OVERSIZED);
	assert_shows(NO_SOURCE);
}

TEST(a_wrong_bit_in_any_fixed_field_drops_the_packet)
{
	static const size_t fixed[][2] = {{0, 21}, {38, 43}, {115, 124}};

	for (size_t field = 0; field < 3; field++) {
		for (size_t bit = 8 * fixed[field][0]; bit < 8 * (fixed[field][1] + 1); bit++) {
			struct wire wire = write_next((struct draft){0});

			if (bit / 8 == 116 || (bit / 8 == 115 && bit % 8 < 4))
				continue; /* the DMP layer's length */
			wire.bytes[bit / 8] ^= 1U << bit % 8;
			assert_in_range(deliver(&wire), SACN_SHORT, SACN_FOREIGN);
		}
	}
	assert_int_equal(deliver(&(struct wire){12, "Art-Net\0\0\x50\0\x0e"}), SACN_FOREIGN);
	assert_int_equal(SEND(.priority = 201), SACN_FOREIGN);
	assert_int_equal(SEND(.universe = 64000), SACN_FOREIGN);
	assert_int_equal(SEND(.sync = 64000), SACN_FOREIGN);
	assert_int_equal(SEND(.is_sync = true, .sync = 0), SACN_FOREIGN);
	assert_shows(NO_SOURCE);
}

TEST(previews_other_start_codes_and_discovery_neither_show_nor_keep_a_source_alive)
{
	struct wire discovery = write_next((struct draft){0});

	discovery.bytes[21] = 8;
	SEND(.level = 10);
	pass(2000);
	assert_int_equal(SEND(.level = 20, .options = PREVIEW), SACN_PREVIEW);
	assert_int_equal(SEND(.options = PREVIEW | TERMINATED), SACN_PREVIEW);
	assert_int_equal(SEND(.level = 30, .start_code = 0xdd), SACN_OTHER_START_CODE);
	assert_int_equal(deliver(&discovery), SACN_DISCOVERY);
	assert_shows(10);
	pass(500);
	assert_shows(NO_SOURCE);
}

TEST(a_name_is_made_safe_to_print)
{
	struct wire wire = write_next((struct draft){0});

	memset(wire.bytes + 44, 'x', 64);
	memcpy(wire.bytes + 44, (const uint8_t[]){0x1b, '\n', 0xff}, 3);
	deliver(&wire);
	assert_int_equal(strlen(universes[0].winner->latest.name), 63);
	assert_memory_equal(universes[0].winner->latest.name, "???x", 4);
}

TEST(only_a_repeat_and_the_19_numbers_before_it_are_out_of_order)
{
	for (unsigned last = 0; last < 256; last += 5) {
		for (int step = -128; step < 128; step++) {
			const bool late = step <= 0 && step > -20;

			start_afresh(NULL);
			SEND(.sequence = (uint8_t)last, .level = 1);
			SEND(.sequence = (uint8_t)last, .level = 1);
			assert_int_equal(SEND(.sequence = (uint8_t)(last + step - 1), .level = 2),
					 late ? SACN_OUT_OF_ORDER : SACN_DATA);
			assert_shows(late ? 1 : 2);
		}
	}
}

TEST(sequences_are_per_source_and_universe_and_end_with_the_source)
{
	SEND(.sequence = 10);
	assert_int_equal(SEND(.sequence = 5, .universe = 2), SACN_DATA);
	assert_int_equal(SEND(.sequence = 5, .sender = 'b'), SACN_DATA);
	assert_int_equal(SEND(.sequence = 0), SACN_OUT_OF_ORDER);
	now += SACN_LOSS_TIMEOUT;
	assert_int_equal(SEND(.sequence = 0), SACN_DATA);
}

TEST(the_highest_priority_wins_at_once_and_follows_changes)
{
	SEND(.level = 10);
	SEND(.sender = 'b', .priority = 99, .level = 20);
	assert_shows(10);
	SEND(.sender = 'c', .priority = 200, .level = 30);
	SEND(.level = 11);
	assert_shows(30);
	SEND(.sender = 'c', .priority = 1, .level = 30);
	assert_shows(11);
}

TEST(among_equals_the_one_that_is_showing_stays)
{
	SEND(.priority = 50, .level = 10);
	SEND(.sender = 'b', .level = 20);
	for (unsigned i = 0; i < 300; i++) {
		SEND(.level = 10);
		assert_shows(20);
		pass(900);
		SEND(.sender = 'b', .level = 20);
		assert_shows(20);
	}
}

TEST(a_silent_source_is_lost_after_two_and_a_half_seconds)
{
	SEND(.level = 10);
	pass(2499);
	assert_shows(10);
	pass(1);
	assert_shows(NO_SOURCE);
	assert_true(sacn_receiver_expire(&receiver, now) == NEVER);
}

TEST(a_stand_by_takes_over_unless_it_fell_silent_too)
{
	SEND(.priority = 150, .level = 10);
	pass(1500);
	SEND(.sender = 'b', .level = 20);
	pass(1000);
	assert_shows(20);

	SEND(.priority = 150, .level = 10);
	pass(900);
	SEND(.sender = 'b', .level = 20);
	pass(1600);
	assert_shows(NO_SOURCE);
}

TEST(termination_ends_a_source_at_once_and_its_values_are_ignored)
{
	SEND(.priority = 150, .level = 10);
	SEND(.sender = 'b', .level = 20);
	assert_int_equal(SEND(.sender = 'c', .priority = 200, .options = TERMINATED),
			 SACN_TERMINATED);
	assert_int_equal(SEND(.sequence = 250, .options = TERMINATED), SACN_OUT_OF_ORDER);
	assert_shows(10);
	SEND(.priority = 150, .level = 99, .options = TERMINATED);
	assert_shows(20);
	SEND(.sender = 'b', .options = TERMINATED, .start_code = 0xdd);
	assert_shows(NO_SOURCE);

	assert_int_equal(SEND(.sender = 'b', .sequence = 254, .level = 21), SACN_OUT_OF_ORDER);
	assert_shows(NO_SOURCE);
	SEND(.sender = 'b', .level = 22);
	assert_shows(22);
}

TEST(a_crowd_of_sources_keeps_out_only_those_that_are_no_higher)
{
	for (uint8_t i = 1; i <= SACN_MAX_SOURCES; i++)
		assert_int_equal(SEND(.sender = i, .level = i), SACN_DATA);
	assert_int_equal(SEND(.level = 20), SACN_TOO_MANY_SOURCES);
	assert_shows(1);
	SEND(.priority = 101, .level = 20);
	assert_shows(20);
	SEND(.options = TERMINATED);
	assert_int_equal(SEND(.sender = 'b', .priority = 1), SACN_DATA);
	assert_shows(1);
}

static void begin_synchronised(uint8_t options)
{
	SEND(.sync = BEAT, .options = options, .level = 10);
	assert_shows(10);
	assert_int_equal(SEND_SYNC(), SACN_SYNC);
	SEND(.sync = BEAT, .options = options, .level = 11);
	assert_shows(10);
}

TEST(synchronised_universes_change_together_to_their_newest_data)
{
	SEND(.universe = 2, .sync = BEAT, .level = 20);
	begin_synchronised(0);
	SEND(.universe = 2, .sync = BEAT, .level = 21);
	SEND(.sync = BEAT, .level = 12);
	assert_int_equal(SEND(.is_sync = true, .sync = BEAT + 1), SACN_OTHER_UNIVERSE);
	assert_int_equal(SEND_SYNC(.sequence = 250), SACN_OUT_OF_ORDER);
	assert_shows(10);
	assert_int_equal(shown(2), 20);
	SEND_SYNC();
	assert_shows(12);
	assert_int_equal(shown(2), 21);
}

TEST(data_without_an_address_shows_at_once_and_discards_what_waits)
{
	begin_synchronised(0);
	SEND(.level = 12);
	assert_shows(12);
	SEND_SYNC();
	assert_shows(12);
}

TEST(without_its_beat_a_picture_freezes_until_that_returns)
{
	begin_synchronised(0);
	for (unsigned i = 0; i < 10; i++) {
		pass(1000);
		SEND(.sync = BEAT, .level = 12);
		assert_shows(10);
	}
	SEND_SYNC(.sequence = 250);
	assert_shows(12);
	pass(2500);
	assert_shows(NO_SOURCE);
	SEND(.sync = BEAT, .level = 13);
	assert_shows(13);
}

TEST(a_source_may_ask_to_run_on_without_its_beat)
{
	begin_synchronised(FORCE_SYNC);
	pass(2000);
	SEND(.sync = BEAT, .options = FORCE_SYNC, .level = 12);
	pass(499);
	assert_shows(10);
	pass(1);
	assert_shows(12);
	SEND(.sync = BEAT, .options = FORCE_SYNC, .level = 13);
	assert_shows(13);
}

TEST(another_may_set_the_beat_until_the_source_sets_its_own)
{
	SEND(.sync = BEAT, .level = 10);
	SEND_SYNC(.sender = 'm');
	SEND(.sync = BEAT, .level = 11);
	assert_shows(10);
	SEND_SYNC(.sender = 'm');
	assert_shows(11);

	SEND_SYNC();
	SEND(.sync = BEAT, .level = 12);
	SEND_SYNC(.sender = 'm');
	assert_shows(11);
}

TEST(a_wrong_dmp_length_is_overlooked)
{
	struct wire wire = write_next((struct draft){.level = 10});

	wire.bytes[116] -= 6;
	assert_int_equal(deliver(&wire), SACN_DATA);
	assert_shows(10);
	assert_int_equal(universes[0].winner->slots[511], 10);
}

TEST(a_sender_that_never_counts_shows_every_packet_and_can_terminate)
{
	for (unsigned number = 0; number < 256; number += 85) {
		start_afresh(NULL);
		for (uint8_t level = 1; level < 100; level++) {
			memset(sequences, (int)number, sizeof(sequences));
			assert_int_equal(SEND(.sync = BEAT, .level = level), SACN_DATA);
			assert_int_equal(SEND_SYNC(), SACN_SYNC);
			pass(100);
			assert_shows(level);
		}
		memset(sequences, (int)number, sizeof(sequences));
		SEND(.options = TERMINATED);
		assert_shows(NO_SOURCE);
	}
}

TEST(data_that_outlasts_its_beat_is_marked_unless_it_may_run_on)
{
	static const uint8_t options[] = {0, FORCE_SYNC};

	for (size_t i = 0; i < sizeof(options); i++) {
		start_afresh(NULL);
		begin_synchronised(options[i]);
		pass(2499);
		SEND(.sync = BEAT, .options = options[i]);
		pass(1);
		assert_false(universes[0].winner->sync.overdue);
		SEND(.sync = BEAT, .options = options[i]);
		assert_int_equal(universes[0].winner->sync.overdue, options[i] != FORCE_SYNC);
		SEND_SYNC();
		assert_false(universes[0].winner->sync.overdue);
	}
}

TEST(with_synchronisation_ignored_data_never_waits)
{
	receiver.ignores_sync = true;
	SEND(.sync = BEAT, .level = 10);
	assert_int_equal(SEND_SYNC(), SACN_OTHER_UNIVERSE);
	SEND(.sync = BEAT, .level = 11);
	assert_shows(11);
}

TEST(a_picture_outlasts_its_last_source_by_the_timeout)
{
	receiver.timeout = 10 * SECOND;
	SEND(.level = 10);
	SEND(.universe = 2, .level = 20);
	SEND(.level = 99, .options = TERMINATED);
	pass(9999);
	assert_shows(10);
	pass(1);
	assert_shows(NO_SOURCE);
	pass(2499);
	assert_int_equal(shown(2), 20);
	pass(1);
	assert_int_equal(shown(2), NO_SOURCE);
	assert_true(sacn_receiver_expire(&receiver, now) == NEVER);
}

TEST(any_source_replaces_a_picture_that_has_outlasted_its_own)
{
	receiver.timeout = 10 * SECOND;
	SEND(.level = 10);
	pass(5000);
	SEND(.sender = 'b', .priority = 1, .level = 20);
	assert_shows(20);
	pass(12499);
	assert_shows(20);
	pass(1);
	assert_shows(NO_SOURCE);
}

#define AFRESH(test) cmocka_unit_test_setup(test, start_afresh)

int main(void)
{
	const struct CMUnitTest tests[] = {
		AFRESH(each_universe_shows_its_own_slots_and_missing_ones_are_dark),
		AFRESH(a_packet_that_is_cut_or_padded_is_counted_and_dropped),
		AFRESH(a_wrong_bit_in_any_fixed_field_drops_the_packet),
		AFRESH(previews_other_start_codes_and_discovery_neither_show_nor_keep_a_source_alive),
		AFRESH(a_name_is_made_safe_to_print),
		AFRESH(only_a_repeat_and_the_19_numbers_before_it_are_out_of_order),
		AFRESH(sequences_are_per_source_and_universe_and_end_with_the_source),
		AFRESH(the_highest_priority_wins_at_once_and_follows_changes),
		AFRESH(among_equals_the_one_that_is_showing_stays),
		AFRESH(a_silent_source_is_lost_after_two_and_a_half_seconds),
		AFRESH(a_stand_by_takes_over_unless_it_fell_silent_too),
		AFRESH(termination_ends_a_source_at_once_and_its_values_are_ignored),
		AFRESH(a_crowd_of_sources_keeps_out_only_those_that_are_no_higher),
		AFRESH(synchronised_universes_change_together_to_their_newest_data),
		AFRESH(data_without_an_address_shows_at_once_and_discards_what_waits),
		AFRESH(without_its_beat_a_picture_freezes_until_that_returns),
		AFRESH(a_source_may_ask_to_run_on_without_its_beat),
		AFRESH(another_may_set_the_beat_until_the_source_sets_its_own),
		AFRESH(a_wrong_dmp_length_is_overlooked),
		AFRESH(a_sender_that_never_counts_shows_every_packet_and_can_terminate),
		AFRESH(data_that_outlasts_its_beat_is_marked_unless_it_may_run_on),
		AFRESH(with_synchronisation_ignored_data_never_waits),
		AFRESH(a_picture_outlasts_its_last_source_by_the_timeout),
		AFRESH(any_source_replaces_a_picture_that_has_outlasted_its_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
