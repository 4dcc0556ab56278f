/* What goes on the wire for a change. */
#include "rig/bench.h"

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

/* Tries every way to cut the changed channels into writes. */
static unsigned cheapest(unsigned channels, unsigned burst)
{
	unsigned places[16];
	unsigned count = 0;
	unsigned least = UINT32_MAX;

	for (unsigned i = 0; i < 16; i++)
		if (channels >> i & 1)
			places[count++] = i;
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

static void gaps_are_bridged_only_where_that_is_cheaper(void **state)
{
	static const char *const settings[] = {"burst=1", "burst=3", "burst=5", "burst=32"};
	static const unsigned bursts[] = {1, 3, 5, 32};
	struct bench *bench = *state;

	for (size_t i = 0; i < 4; i++) {
		start_lit(bench, "aw21024", settings[i]);
		for (unsigned channels = 1; channels < 1U << 11; channels++) {
			change(bench, channels, 255);
			assert_int_equal(bench->write_bits, cheapest(channels, bursts[i]) + 29);
			change(bench, channels, 0);
		}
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
		BENCH_TEST(an_adapter_without_blocks_gives_the_same_light),
		BENCH_TEST(a_later_command_sends_the_is31_its_whole_state),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
