/* What goes on the wire for a change. */
#include <stdio.h>
#include <string.h>

#include "rig/fixture.h"

static struct chipctl_device *start_lit(struct bench *bench, const char *chip, const char *settings)
{
	bench_start(bench, chip, settings);
	bench_show(bench, 1, 0);
	bench_clear(bench);
	return bench->device;
}

static void change(struct bench *bench, uint64_t channels, int byte)
{
	bench_clear(bench);
	for (unsigned channel = 1; channel <= 36; channel++)
		if (channels & CHIPCTL_CHANNEL(channel))
			assert_done(bench,
				    chipctl_set_level(bench->device, channel, BYTE_LEVEL(byte)));
	assert_done(bench, chipctl_commit(bench->device));
}

static void one_channel_is_one_write_and_a_latch(void **state)
{
	static const char *const expected[] = {
		"02:ff 49:00", "02:ff 49:00", "23:ff,0f 45:00", "61:a1,ff", "08:ff 10:00",
	};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		start_lit(bench, bench_chips[chip], "");
		change(bench, CHIPCTL_CHANNEL(2), 255);
		assert_string_equal(bench->writes, expected[chip]);
		assert_int_equal(bench->reads, 0);
		change(bench, CHIPCTL_CHANNEL(2), 255);
		assert_int_equal(bench->transfers, 0);
	}
}

static void a_whole_frame_takes_the_fewest_blocks(void **state)
{
	struct bench *bench = *state;

	start_lit(bench, "aw21036", "");
	change(bench, UINT64_MAX, 255);
	assert_int_equal(bench->write_bits, 393);
	start_lit(bench, "aw21036", "burst=36");
	change(bench, UINT64_MAX, 255);
	assert_int_equal(bench->write_bits, 373);
}

static void the_aw9120_sets_equal_levels_with_one_command(void **state)
{
	struct bench *bench = *state;

	start_lit(bench, "aw9120", "");
	change(bench, 0xfffff, 255);
	assert_string_equal(bench->writes, "61:bf,ff");
}

/* Tries every way to cut these changed addresses, in rising order, into writes. */
static unsigned cheapest(const unsigned *places, unsigned count, unsigned burst)
{
	unsigned least = UINT32_MAX;

	for (unsigned cuts = 0; count && cuts < 1U << (count - 1); cuts++) {
		unsigned bits = 0;

		for (unsigned first = 0, i = 0; i < count; i++) {
			if (i + 1 < count && !(cuts >> i & 1))
				continue;

			const unsigned length = places[i] - places[first] + 1;

			bits += length > burst ? 100000 : 11 + 9 * (1 + length);
			first = i + 1;
		}
		least = bits < least ? bits : least;
	}
	return least;
}

/* Every subset of the chip's last channels, which lie nearest to its latch. */
static void check_against_brute_force(struct bench *bench, const char *chip, unsigned burst,
				      int byte)
{
	const bool wide = strcmp(chip, "aw21018") == 0;
	char settings[32];

	snprintf(settings, sizeof(settings), "gamma=1,burst=%u", burst);
	start_lit(bench, chip, settings);

	const unsigned first = (wide ? 18 : strcmp(chip, "aw21024") == 0 ? 24 : 36) - 7;

	for (uint64_t subset = 1; subset < 1U << 7; subset++) {
		unsigned places[16];
		unsigned count = 0;

		change(bench, subset << first, byte);
		for (unsigned address = wide ? 0x21 : 0x01; address < (wide ? 0x45 : first + 8);
		     address++)
			if (bench_peek(bench, address) != 0)
				places[count++] = address;
		/* Only the AW21018's latch can be reached without crossing a gap. */
		if (wide)
			places[count++] = 0x45;
		assert_int_equal(bench->write_bits,
				 cheapest(places, count, burst) + (wide ? 0 : 29));
		change(bench, subset << first, 0);
	}
}

static void gaps_are_bridged_only_where_that_is_cheaper(void **state)
{
	static const unsigned bursts[] = {1, 2, 3, 5, 32};

	for (size_t chip = 0; chip < 3; chip++) {
		for (size_t i = 0; i < 5; i++) {
			check_against_brute_force(*state, bench_chips[chip], bursts[i], 255);
			/* On the AW21018, this changes the low bytes alone. */
			check_against_brute_force(*state, bench_chips[chip], bursts[i], 3);
		}
	}
}

static void chips_without_blocks_take_one_write_for_each_change(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 3; chip < 5; chip++) {
		start_lit(bench, bench_chips[chip], "");
		for (unsigned subset = 1; subset < 1U << 6; subset++) {
			const unsigned count = __builtin_popcount(subset);

			change(bench, subset, 255);
			assert_int_equal(bench->write_bits,
					 chip == 3 ? 38 * count : 29 * (count + 1));
			change(bench, subset, 0);
		}
	}
}

static void the_estimate_of_a_frame_is_what_one_takes(void **state)
{
	static const unsigned bits[] = {393, 265, 373, 760, 203};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		const struct chipctl_device *device = start_lit(bench, bench_chips[chip], "");

		assert_int_equal(chipctl_frame_bits(device, UINT64_MAX), bits[chip]);
		assert_int_equal(bench->transfers, 0);
	}
}

static void an_adapter_without_blocks_gives_the_same_light(void **state)
{
	struct bench *bench = *state;

	for (bench->longest = 1; bench->longest <= 2; bench->longest++) {
		for (size_t chip = 0; chip < 3; chip++) {
			start_lit(bench, bench_chips[chip], "gamma=1");
			change(bench, 0x3fffe, 128);
			assert_near(bench_pin(bench, 1).duty, 0, 1e-9);
			for (unsigned pin = 2; pin <= 18; pin++)
				assert_near(bench_pin(bench, pin).duty, 0.5, 0.003);
		}
	}
}

static void a_later_command_sends_the_is31_its_whole_state(void **state)
{
	struct bench *bench = *state;

	start_lit(bench, "is31fl3196a", "current=15mA");
	change(bench, CHIPCTL_CHANNEL(1), 255);
	bench_reopen(bench, "");
	change(bench, CHIPCTL_CHANNEL(2), 255);
	assert_string_equal(bench->writes, "06:00 04:10 01:77 07:ff 08:ff 09:00 0a:00 0b:00 0c:00 "
					   "10:00 03:00 04:10 00:01 04:10");
	assert_int_equal(bench->reads, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(one_channel_is_one_write_and_a_latch),
		BENCH_TEST(a_whole_frame_takes_the_fewest_blocks),
		BENCH_TEST(the_aw9120_sets_equal_levels_with_one_command),
		BENCH_TEST(gaps_are_bridged_only_where_that_is_cheaper),
		BENCH_TEST(chips_without_blocks_take_one_write_for_each_change),
		BENCH_TEST(the_estimate_of_a_frame_is_what_one_takes),
		BENCH_TEST(an_adapter_without_blocks_gives_the_same_light),
		BENCH_TEST(a_later_command_sends_the_is31_its_whole_state),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
