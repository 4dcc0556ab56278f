/* Patterns on each chip's own engine. */
#include <stdio.h>

#include "unit/lib/functions_test.h"

/* By fixture_chips: PATCFG, from which the engine's registers follow. */
static const uint8_t patcfg[] = {0xa0, 0xa0, 0x80, 0x80, 0x80};

static void every_aw210xx_time_has_the_datasheets_code(void **state)
{
	static const uint32_t times[16] = {0,	 130,  260,  380,  510,	 770,  1040, 1600,
					   2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		for (unsigned code = 0; code < 16; code++) {
			run_pattern(fixture, FIRST_PIXEL, times[code], times[(code + 1) % 16],
				    times[(code + 2) % 16], times[(code + 3) % 16],
				    0x100 * code + 7);
			assert_int_equal(fixture_peek(fixture, patcfg[chip]),
					 chip < CHIP_AW21018 ? 0x07 : 0x03);
			assert_int_equal(fixture_peek(fixture, patcfg[chip] + 1), 0x03);
			assert_int_equal(fixture_peek(fixture, patcfg[chip] + 2),
					 code << 4 | (code + 1) % 16);
			assert_int_equal(fixture_peek(fixture, patcfg[chip] + 3),
					 (code + 2) % 16 << 4 | (code + 3) % 16);
			assert_int_equal(fixture_peek(fixture, patcfg[chip] + 4), code);
			assert_int_equal(fixture_peek(fixture, patcfg[chip] + 5), 7);
		}
	}
}

static void the_caller_is_told_the_nearest_times(void **state)
{
	static const uint32_t granted[ENGINE_CHIPS][4] = {
		{1040, 40, 2100, 510}, {1040, 40, 2100, 510}, {1040, 0, 2100, 510},
		{1040, 0, 2100, 510},  {1040, 0, 2100, 510},  {1000, 0, 2000, 500},
		{1040, 0, 2080, 520},  {1040, 0, 2080, 520},  {1040, 0, 2080, 520},
	};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		uint32_t times[4] = {1000, 0, 2000, 500};

		fixture_start(fixture, fixture_chips[chip], "gamma=1");
		set_levels(fixture, FIRST_PIXEL, BYTE_LEVEL(250));
		assert_done(fixture, chipctl_start_pattern(fixture->device, FIRST_PIXEL, times, 0));
		assert_memory_equal(times, granted[chip], sizeof(times));
	}
}

static void a_colour_follows_the_four_phases_on_a_silent_bus(void **state)
{
	static const double heights[] = {0.5, 1, 0.5, 0};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "gamma=1");
		set_levels(fixture, CHIPCTL_CHANNEL(4), BYTE_LEVEL(208));
		fixture_show(fixture, 5, BYTE_LEVEL(52));

		const double peak = fixture_average_ma(fixture, 4);

		run_pattern(fixture, SECOND_PIXEL, 1040, 1040, 1040, 1040, 0);
		fixture_clear(fixture);
		assert_done(fixture, chipctl_commit(fixture->device));
		assert_done(fixture, chipctl_close(fixture->device));
		pass_ms(fixture, 520);
		for (unsigned phase = 0; phase < 12; phase++, pass_ms(fixture, 1040)) {
			assert_near(fixture_average_ma(fixture, 4), peak * heights[phase % 4], 0.1);
			assert_near(fixture_average_ma(fixture, 5), peak / 4 * heights[phase % 4],
				    0.1);
		}
		assert_near(fixture_pin(fixture, 6).peak_ma, 0, 1e-9);
		assert_int_equal(fixture->transfers, 0);
	}
}

static void a_pattern_starts_without_a_flash(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		fixture_show(fixture, 4, FULL);
		fixture_reopen(fixture, "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 4000, 0, 4000, 0, 0);
		assert_true(fixture_pin(fixture, 1).peak_ma < 0.1);
	}
}

static void other_pixels_keep_their_light_as_a_pattern_comes_and_goes(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "gamma=1");
		/* On the AW21018 this is 0x1ff, whose low byte is full light at 8 bits. */
		fixture_show(fixture, 4, 0x1ff0);

		const double steady = fixture_average_ma(fixture, 4);

		fixture_clear(fixture);
		fixture_reopen(fixture, "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 0, 500, 0, 500, 0);
		pass_ms(fixture, 250);
		assert_ma(fixture, 4, steady);
		fixture_reopen(fixture, "");
		show_levels(fixture, FIRST_PIXEL, BYTE_LEVEL(32));
		pass_ms(fixture, 3000);
		assert_ma(fixture, 4, steady);
		assert_true(fixture_pin(fixture, 4).peak_ma < steady + 0.03);
		/* Between two resolutions, the AW21018 is dimmer for a transfer or two. */
		assert_true(fixture_pin(fixture, 4).trough_ma >
			    (chip >= CHIP_AW21018 && chip < AW210XX_CHIPS ? 0 : steady - 1e-6));
		assert_false(cycles(fixture, 1));
		assert_ma(fixture, 1, steady);
	}
}

static void a_later_level_takes_one_pixel_back(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		set_levels(fixture, FIRST_PIXEL | SECOND_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL | SECOND_PIXEL, 0, 500, 0, 500, 0);
		pass_ms(fixture, 750);
		fixture_reopen(fixture, "");
		fixture_clear(fixture);
		show_levels(fixture, FIRST_PIXEL, BYTE_LEVEL(64));
		assert_true(fixture_pin(fixture, 1).peak_ma < 0.5);
		assert_null(chipctl_take_warning(fixture->device));
		assert_true(cycles(fixture, 4));
		assert_true(fixture_pin(fixture, 1).trough_ma > 0.3 &&
			    fixture_pin(fixture, 1).peak_ma < 0.5);
	}
}

static void a_level_wins_over_a_pattern_in_its_three(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		const bool in_threes = chip != CHIP_AW9120;

		fixture_start(fixture, fixture_chips[chip], "");
		set_levels(fixture, CHIPCTL_CHANNEL(1), FULL);
		run_pattern(fixture, CHIPCTL_CHANNEL(1), 0, 500, 0, 500, 0);
		fixture_show(fixture, 2, FULL);
		assert_int_equal(chipctl_take_warning(fixture->device) != NULL, in_threes);
		assert_int_equal(cycles(fixture, 1), !in_threes);
		assert_true(fixture_pin(fixture, 2).trough_ma > 3);
	}
}

static void a_pattern_returns_after_power_loss_and_after_sleep(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 0);
		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		fixture_reopen(fixture, "");
		fixture_show(fixture, 4, FULL);
		assert_true(cycles(fixture, 1));
		assert_done(fixture, chipctl_sleep(fixture->device));
		assert_false(cycles(fixture, 1));
		assert_false(flags_of(fixture) & CHIPCTL_FLAG_PATTERN_RUNNING);
		assert_done(fixture, chipctl_wake(fixture_reopen(fixture, "")));
		assert_true(cycles(fixture, 1));
		assert_true(fixture_peak_ma(fixture) <= 10);
	}
}

static void the_chip_counts_the_cycles_and_flags_the_end(void **state)
{
	const unsigned both = CHIPCTL_FLAG_PATTERN_RUNNING | CHIPCTL_FLAG_PATTERN_ENDED;
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip <= CHIP_AW9120; chip++) {
		unsigned flashes = 0;
		bool was_lit = false;

		fixture_start(fixture, fixture_chips[chip],
			      chip == CHIP_AW9120 ? "interrupt=on" : "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 0, 260, 0, 260, 3);
		assert_int_equal(flags_of(fixture) & both, CHIPCTL_FLAG_PATTERN_RUNNING);
		for (int i = 0; i < 100; i++, pass_ms(fixture, 50)) {
			flashes += !was_lit && fixture_average_ma(fixture, 1) > 0;
			was_lit = fixture_average_ma(fixture, 1) > 0;
		}
		assert_int_equal(flashes, 3);
		assert_int_equal(flags_of(fixture) & both, CHIPCTL_FLAG_PATTERN_ENDED);
		pass_ms(fixture, 50);
		assert_int_equal(flags_of(fixture) & both, 0);

		fixture_reopen(fixture, "");
		fixture_clear(fixture);
		fixture_show(fixture, 4, FULL);
		pass_ms(fixture, 2000);
		assert_near(fixture_pin(fixture, 1).peak_ma, 0, 1e-9);
	}
}

static void the_start_phase_is_as_set(void **state)
{
	static const char *const phases[] = {"rise", "on", "fall", "off"};
	static const double after_260_ms[] = {2, 8, 6, 0};
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < 4 * AW210XX_CHIPS; run++) {
		fixture_start(fixture, fixture_chips[run / 4], "current=8mA");
		assert_done(fixture,
			    chipctl_set_setting(fixture->device, "pattern-start", phases[run % 4]));
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 1040, 1040, 1040, 1040, 0);
		assert_int_equal(fixture_peek(fixture, patcfg[run / 4] + 4), run % 4 << 4);
		pass_ms(fixture, 260);
		assert_ma(fixture, 1, after_260_ms[run % 4]);
	}
}

static void a_pattern_ends_at_its_minimum_or_maximum_and_stays_there(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < 2 * AW210XX_CHIPS; run++) {
		const bool ends_on = run % 2;

		fixture_start(fixture, fixture_chips[run / 2],
			      "current=8mA,pattern-min=20%,pattern-max=60%");
		assert_done(fixture, chipctl_set_setting(fixture->device, "pattern-end",
							 ends_on ? "on" : "off"));
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 2);
		assert_int_equal(fixture_peek(fixture, patcfg[run / 2] + 4) >> 6 != 0, ends_on);
		fixture_clear(fixture);
		pass_ms(fixture, 3000);
		assert_near(fixture_pin(fixture, 1).trough_ma, 1.6, 0.06);
		assert_near(fixture_pin(fixture, 1).peak_ma, 4.8, 0.06);
		assert_ma(fixture, 1, ends_on ? 4.8 : 1.6);
		fixture_reopen(fixture, "");
		fixture_show(fixture, 4, FULL);
		assert_ma(fixture, 1, ends_on ? 4.8 : 1.6);
		assert_true(fixture_pin(fixture, 1).peak_ma < 4.86);
	}
}

static void the_modes_exclude_patterns(void **state)
{
	static const char *const modes[][2] = {
		{"aw21036", "rgb-mode=on"},	 {"aw21036", "group=4-6"},
		{"aw21024", "force-duty=13-24"}, {"aw21018", "group=4-6,manual-pattern=min"},
		{"aw21018", "single-byte=on"},	 {"aw9120", "curve=log"},
		{"aw9120", "curve=log10"},	 {"is31fl3196a", "audio=on"},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < sizeof(modes) / sizeof(modes[0]); i++) {
		uint32_t times[4] = {0, 500, 0, 500};
		struct chipctl_device *device = fixture_start(fixture, modes[i][0], modes[i][1]);

		set_levels(fixture, FIRST_PIXEL, FULL);
		assert_refused(fixture, chipctl_start_pattern(device, FIRST_PIXEL, times, 0),
			       "runs no pattern");
		assert_string_equal(fixture->writes, "");
	}
}

static void a_count_beyond_the_chip_is_refused(void **state)
{
	static const unsigned too_many[] = {4096, 4096, 4096, 4096, 4096, 100, 2, 2, 2};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		uint32_t times[4] = {0, 500, 0, 500};
		struct chipctl_device *device = fixture_start(fixture, fixture_chips[chip], "");

		set_levels(fixture, FIRST_PIXEL, FULL);
		assert_refused(fixture,
			       chipctl_start_pattern(device, FIRST_PIXEL, times, too_many[chip]),
			       fixture_chips[chip]);
	}
}

static void every_is31_time_has_the_datasheets_code(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "");
	set_levels(fixture, SECOND_PIXEL, FULL);
	for (unsigned run = 0; run < 80; run++) {
		const unsigned a = run % 5;
		const unsigned b = run / 5 % 8;
		const unsigned twice = run / 40;
		const uint32_t off = 260 * (run % 16) << (run / 16 % 4);

		run_pattern(fixture, SECOND_PIXEL, 260U << a, b ? 130U << b : 0, 260U << a << twice,
			    off, 0);
		assert_int_equal(fixture_peek(fixture, 0x03), 0x20);
		assert_int_equal(fixture_peek(fixture, 0x1b), twice << 7 | b << 4 | a);

		const int t4 = fixture_peek(fixture, 0x22);

		assert_int_equal(260 * (t4 & 0xf) << (t4 >> 4), off);
	}
	run_pattern(fixture, SECOND_PIXEL, 0, 260, 0, 260, 0);
	assert_int_equal(fixture_peek(fixture, 0x1b), 0x17);
}

static void is31_outputs_have_their_own_delays_and_groups_their_own_times(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "pattern-delay=2:780ms+3:31.2s,pattern-rest=1:1.3s");
	set_levels(fixture, FIRST_PIXEL | SECOND_PIXEL, FULL);
	run_pattern(fixture, SECOND_PIXEL, 0, 2080, 0, 260, 0);
	run_pattern(fixture, FIRST_PIXEL, 0, 520, 0, 520, 0);
	assert_int_equal(fixture_peek(fixture, 0x12), 0x03);
	assert_int_equal(fixture_peek(fixture, 0x13), 0x3f);
	assert_int_equal(fixture_peek(fixture, 0x1d), 0x05);
	assert_int_equal(fixture_peek(fixture, 0x1e), 0x02);
	pass_ms(fixture, 1200);
	assert_dark(fixture, 1);
	assert_ma(fixture, 2, 10);
	assert_dark(fixture, 3);
	assert_ma(fixture, 4, 10);
}

static void the_is31_holds_lit_or_dark(void **state)
{
	struct fixture *fixture = *state;

	for (int dark = 0; dark < 2; dark++) {
		fixture_start(fixture, "is31fl3196a",
			      dark ? "pattern-hold=off" : "pattern-hold=on");
		set_levels(fixture, SECOND_PIXEL, FULL);
		run_pattern(fixture, SECOND_PIXEL, 260, 260, 260, 260, 0);
		assert_int_equal(fixture_peek(fixture, 0x05), dark ? 0x22 : 0x20);
		pass_ms(fixture, 1000);
		assert_true(fixture_pin(fixture, 4).peak_ma > 9);
		assert_false(cycles(fixture, 4));
		assert_ma(fixture, 4, dark ? 0 : 10);
	}
}

static void a_delayed_single_cycle_is_not_ended_before_it_has_run(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "pattern-delay=2.6s");
	set_levels(fixture, FIRST_PIXEL, FULL);
	run_pattern(fixture, FIRST_PIXEL, 0, 260, 0, 260, 1);
	pass_ms(fixture, 1000);
	fixture_show(fixture, 4, FULL);
	pass_ms(fixture, 4000);
	assert_true(fixture_pin(fixture, 1).peak_ma > 9);
	assert_dark(fixture, 1);
}

static bool is_proven(uint16_t word)
{
	const bool jump = word >> 8 == 0x00;
	const bool end = word >> 8 == 0x34;
	const bool wait = word >> 11 == 0x07;

	/* The three with bit 15 set are SETSTEPTMRI, SETPWMI and RAMPI. */
	return jump || end || wait || word >> 15;
}

static void generated_programs_hold_only_the_six_proven_instructions(void **state)
{
	static const uint32_t times[] = {0, 1, 300, 5000, 100000};
	struct fixture *fixture = *state;
	uint16_t words[CHIPCTL_PROGRAM_WORDS] = {0};

	for (unsigned run = 1; run < 50; run++) {
		fixture_start(fixture, "aw9120", "");
		for (unsigned channel = 1; channel <= 20; channel++)
			set_levels(fixture, CHIPCTL_CHANNEL(channel),
				   run % 3 ? BYTE_LEVEL(12 * channel) : FULL);
		run_pattern(fixture, 0xfffff, times[run % 5], times[run / 5 % 5], times[run % 4],
			    100, run % 2 * 2);
		assert_done(fixture, chipctl_read_program(fixture->device, words));
		assert_int_not_equal(words[0], 0);
		for (size_t i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
			assert_true(is_proven(words[i]));
	}
}

static void power_save_waits_until_the_pattern_has_ended(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned i = 0; i < 8 * AW210XX_CHIPS; i++) {
		fixture_start(fixture, fixture_chips[i / 8], "power-save=on");
		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 510, 0, 510, 0, 0);
		set_levels(fixture, FIRST_PIXEL, 0);
		fixture_clear(fixture);
		fixture->fail_at = 1 + i % 8;
		chipctl_commit(fixture->device);
		/* Long enough for power-save to begin, which is a violation while a pattern runs.
		 */
		fixture->now += 100000;
		fixture_pin(fixture, 1);
		fixture_clear(fixture);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(every_aw210xx_time_has_the_datasheets_code),
		FIXTURE_TEST(the_caller_is_told_the_nearest_times),
		FIXTURE_TEST(a_colour_follows_the_four_phases_on_a_silent_bus),
		FIXTURE_TEST(a_pattern_starts_without_a_flash),
		FIXTURE_TEST(power_save_waits_until_the_pattern_has_ended),
		FIXTURE_TEST(other_pixels_keep_their_light_as_a_pattern_comes_and_goes),
		FIXTURE_TEST(a_later_level_takes_one_pixel_back),
		FIXTURE_TEST(a_level_wins_over_a_pattern_in_its_three),
		FIXTURE_TEST(a_pattern_returns_after_power_loss_and_after_sleep),
		FIXTURE_TEST(the_chip_counts_the_cycles_and_flags_the_end),
		FIXTURE_TEST(the_start_phase_is_as_set),
		FIXTURE_TEST(a_pattern_ends_at_its_minimum_or_maximum_and_stays_there),
		FIXTURE_TEST(the_modes_exclude_patterns),
		FIXTURE_TEST(a_count_beyond_the_chip_is_refused),
		FIXTURE_TEST(every_is31_time_has_the_datasheets_code),
		FIXTURE_TEST(is31_outputs_have_their_own_delays_and_groups_their_own_times),
		FIXTURE_TEST(the_is31_holds_lit_or_dark),
		FIXTURE_TEST(a_delayed_single_cycle_is_not_ended_before_it_has_run),
		FIXTURE_TEST(generated_programs_hold_only_the_six_proven_instructions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
