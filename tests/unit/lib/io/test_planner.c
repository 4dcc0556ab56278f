/* What goes on the wire for a change. */
#include <stdio.h>
#include <string.h>

#include "rig/fixture.h"

static struct chipctl_device *start_lit(struct fixture *fixture, const char *chip,
					const char *settings)
{
	fixture_start(fixture, chip, settings);
	fixture_show(fixture, 1, 0);
	fixture_clear(fixture);
	return fixture->device;
}

static void change(struct fixture *fixture, uint64_t channels, int byte)
{
	fixture_clear(fixture);
	for (unsigned channel = 1; channel <= 36; channel++)
		if (channels & CHIPCTL_CHANNEL(channel))
			assert_done(fixture,
				    chipctl_set_level(fixture->device, channel, BYTE_LEVEL(byte)));
	assert_done(fixture, chipctl_commit(fixture->device));
}

static void one_channel_is_one_write_and_a_latch(void **state)
{
	static const char *const expected[] = {
		"02:ff 49:00",	  "02:ff 49:00", "23:ff,0f 45:00", "23:ff,0f 45:00",
		"23:ff,0f 45:00", "61:a1,ff",	 "08:ff 10:00",	   "08:ff 10:00",
		"08:ff 10:00",	  "02:ff 16:00", "02:ff 16:00",
	};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		start_lit(fixture, fixture_chips[chip], "");
		change(fixture, CHIPCTL_CHANNEL(2), 255);
		assert_string_equal(fixture->writes, expected[chip]);
		assert_int_equal(fixture->reads, 0);
		change(fixture, CHIPCTL_CHANNEL(2), 255);
		assert_int_equal(fixture->transfers, 0);
	}
}

static void a_whole_frame_takes_the_fewest_blocks(void **state)
{
	struct fixture *fixture = *state;

	start_lit(fixture, "aw21036", "");
	change(fixture, UINT64_MAX, 255);
	assert_int_equal(fixture->write_bits, 393);
	start_lit(fixture, "aw21036", "burst=36");
	change(fixture, UINT64_MAX, 255);
	assert_int_equal(fixture->write_bits, 373);
}

static void the_aw9120_sets_equal_levels_with_one_command(void **state)
{
	struct fixture *fixture = *state;

	start_lit(fixture, "aw9120", "");
	change(fixture, 0xfffff, 255);
	assert_string_equal(fixture->writes, "61:bf,ff");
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
static void check_against_brute_force(struct fixture *fixture, const char *chip, unsigned burst,
				      int byte)
{
	const bool wide = strcmp(chip, "aw21018") == 0;
	char settings[32];

	snprintf(settings, sizeof(settings), "gamma=1,burst=%u", burst);
	start_lit(fixture, chip, settings);

	const unsigned first = (wide ? 18 : strcmp(chip, "aw21024") == 0 ? 24 : 36) - 7;

	for (uint64_t subset = 1; subset < 1U << 7; subset++) {
		unsigned places[16];
		unsigned count = 0;

		change(fixture, subset << first, byte);
		for (unsigned address = wide ? 0x21 : 0x01; address < (wide ? 0x45 : first + 8);
		     address++)
			if (fixture_peek(fixture, address) != 0)
				places[count++] = address;
		/* Only the AW21018's latch can be reached without crossing a gap. */
		if (wide)
			places[count++] = 0x45;
		assert_int_equal(fixture->write_bits,
				 cheapest(places, count, burst) + (wide ? 0 : 29));
		change(fixture, subset << first, 0);
	}
}

static void gaps_are_bridged_only_where_that_is_cheaper(void **state)
{
	static const unsigned bursts[] = {1, 2, 3, 5, 32};

	for (size_t chip = 0; chip <= CHIP_AW21018; chip++) {
		for (size_t i = 0; i < 5; i++) {
			check_against_brute_force(*state, fixture_chips[chip], bursts[i], 255);
			/* On the AW21018, this changes the low bytes alone. */
			check_against_brute_force(*state, fixture_chips[chip], bursts[i], 3);
		}
	}
}

/* One write across the gap would be cheaper, but UVCR has status bits, and 0x7b is reserved. */
static void a_gap_is_bridged_only_across_registers_that_are_read_back(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = start_lit(fixture, "aw21036", "");

	assert_done(fixture, chipctl_set_setting(device, "spread-period", "660us"));
	assert_done(fixture, chipctl_set_setting(device, "rgb-mode", "on"));
	assert_done(fixture, chipctl_set_setting(device, "slew-rise", "6ns"));
	change(fixture, 0, 0);
	assert_non_null(strstr(fixture->writes, "78:03 7a:01 7c:04"));
}

static void chips_without_blocks_take_one_write_for_each_change(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = CHIP_AW9120; chip < CHIP_SN3218; chip++) {
		start_lit(fixture, fixture_chips[chip], "");
		for (unsigned subset = 1; subset < 1U << 6; subset++) {
			const unsigned count = __builtin_popcount(subset);

			change(fixture, subset, 255);
			assert_int_equal(fixture->write_bits,
					 chip == CHIP_AW9120 ? 38 * count : 29 * (count + 1));
			change(fixture, subset, 0);
		}
	}
}

static void the_estimate_of_a_frame_is_what_one_takes(void **state)
{
	static const unsigned bits[] = {393, 265, 373, 265, 211, 760, 203, 203, 290, 211, 211};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		const struct chipctl_device *device = start_lit(fixture, fixture_chips[chip], "");

		assert_int_equal(chipctl_frame_bits(device, UINT64_MAX), bits[chip]);
		assert_int_equal(fixture->transfers, 0);
	}
}

static void an_adapter_without_blocks_gives_the_same_light(void **state)
{
	struct fixture *fixture = *state;

	for (fixture->longest = 1; fixture->longest <= 2; fixture->longest++) {
		for (size_t chip = 0; chip <= CHIP_AW21018; chip++) {
			start_lit(fixture, fixture_chips[chip], "gamma=1");
			change(fixture, 0x3fffe, 128);
			assert_near(fixture_pin(fixture, 1).duty, 0, 1e-9);
			for (unsigned pin = 2; pin <= 18; pin++)
				assert_near(fixture_pin(fixture, pin).duty, 0.5, 0.003);
		}
	}
}

static void a_later_command_sends_the_is31_its_whole_state(void **state)
{
	struct fixture *fixture = *state;

	start_lit(fixture, "is31fl3196a", "current=15mA");
	change(fixture, CHIPCTL_CHANNEL(1), 255);
	fixture_reopen(fixture, "");
	change(fixture, CHIPCTL_CHANNEL(2), 255);
	assert_string_equal(fixture->writes,
			    "06:00 04:10 01:77 07:ff 08:ff 09:00 0a:00 0b:00 0c:00 "
			    "10:00 03:00 04:10 00:01 04:10");
	assert_int_equal(fixture->reads, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(one_channel_is_one_write_and_a_latch),
		FIXTURE_TEST(a_whole_frame_takes_the_fewest_blocks),
		FIXTURE_TEST(the_aw9120_sets_equal_levels_with_one_command),
		FIXTURE_TEST(gaps_are_bridged_only_where_that_is_cheaper),
		FIXTURE_TEST(a_gap_is_bridged_only_across_registers_that_are_read_back),
		FIXTURE_TEST(chips_without_blocks_take_one_write_for_each_change),
		FIXTURE_TEST(the_estimate_of_a_frame_is_what_one_takes),
		FIXTURE_TEST(an_adapter_without_blocks_gives_the_same_light),
		FIXTURE_TEST(a_later_command_sends_the_is31_its_whole_state),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
