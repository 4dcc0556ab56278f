/* Patterns on each chip's own engine. */
#include <stdio.h>

#include "unit/lib/functions_test.h"

/* By bench_chips: PATCFG, from which the engine's registers follow. */
static const uint8_t patcfg[] = {0xa0, 0xa0, 0x80};

static void every_aw210xx_time_has_the_datasheets_code(void **state)
{
	static const uint32_t times[16] = {0,	 130,  260,  380,  510,	 770,  1040, 1600,
					   2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		bench_start(bench, bench_chips[chip], "");
		set_levels(bench, FIRST_PIXEL, FULL);
		for (unsigned code = 0; code < 16; code++) {
			run_pattern(bench, FIRST_PIXEL, times[code], times[(code + 1) % 16],
				    times[(code + 2) % 16], times[(code + 3) % 16],
				    0x100 * code + 7);
			assert_int_equal(bench_peek(bench, patcfg[chip]), chip < 2 ? 0x07 : 0x03);
			assert_int_equal(bench_peek(bench, patcfg[chip] + 1), 0x03);
			assert_int_equal(bench_peek(bench, patcfg[chip] + 2),
					 code << 4 | (code + 1) % 16);
			assert_int_equal(bench_peek(bench, patcfg[chip] + 3),
					 (code + 2) % 16 << 4 | (code + 3) % 16);
			assert_int_equal(bench_peek(bench, patcfg[chip] + 4), code);
			assert_int_equal(bench_peek(bench, patcfg[chip] + 5), 7);
		}
	}
}

static void the_caller_is_told_the_nearest_times(void **state)
{
	static const uint32_t granted[5][4] = {
		{1040, 40, 2100, 510}, {1040, 40, 2100, 510}, {1040, 0, 2100, 510},
		{1000, 0, 2000, 500},  {1040, 0, 2080, 520},
	};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		uint32_t times[4] = {1000, 0, 2000, 500};

		bench_start(bench, bench_chips[chip], "gamma=1");
		set_levels(bench, FIRST_PIXEL, BYTE_LEVEL(250));
		assert_done(bench, chipctl_start_pattern(bench->device, FIRST_PIXEL, times, 0));
		assert_memory_equal(times, granted[chip], sizeof(times));
	}
}

static void a_colour_follows_the_four_phases_on_a_silent_bus(void **state)
{
	static const double heights[] = {0.5, 1, 0.5, 0};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "gamma=1");
		set_levels(bench, CHIPCTL_CHANNEL(4), BYTE_LEVEL(208));
		bench_show(bench, 5, BYTE_LEVEL(52));

		const double peak = bench_average_ma(bench, 4);

		run_pattern(bench, SECOND_PIXEL, 1040, 1040, 1040, 1040, 0);
		bench_clear(bench);
		assert_done(bench, chipctl_commit(bench->device));
		assert_done(bench, chipctl_close(bench->device));
		pass_ms(bench, 520);
		for (unsigned phase = 0; phase < 12; phase++, pass_ms(bench, 1040)) {
			assert_near(bench_average_ma(bench, 4), peak * heights[phase % 4], 0.1);
			assert_near(bench_average_ma(bench, 5), peak / 4 * heights[phase % 4], 0.1);
		}
		assert_near(bench_pin(bench, 6).peak_ma, 0, 1e-9);
		assert_int_equal(bench->transfers, 0);
	}
}

static void a_pattern_starts_without_a_flash(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "");
		bench_show(bench, 4, FULL);
		bench_reopen(bench, "");
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 4000, 0, 4000, 0, 0);
		assert_true(bench_pin(bench, 1).peak_ma < 0.1);
	}
}

static void other_pixels_keep_their_light_as_a_pattern_comes_and_goes(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "gamma=1");
		/* On the AW21018 this is 0x1ff, whose low byte is full light at 8 bits. */
		bench_show(bench, 4, 0x1ff0);

		const double steady = bench_average_ma(bench, 4);

		bench_clear(bench);
		bench_reopen(bench, "");
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 0, 500, 0, 500, 0);
		pass_ms(bench, 250);
		assert_ma(bench, 4, steady);
		bench_reopen(bench, "");
		show_levels(bench, FIRST_PIXEL, BYTE_LEVEL(32));
		pass_ms(bench, 3000);
		assert_ma(bench, 4, steady);
		assert_true(bench_pin(bench, 4).peak_ma < steady + 0.03);
		/* Between two resolutions, the AW21018 is dimmer for a transfer or two. */
		assert_true(bench_pin(bench, 4).trough_ma > (chip == 2 ? 0 : steady - 1e-6));
		assert_false(cycles(bench, 1));
		assert_ma(bench, 1, steady);
	}
}

static void a_later_level_takes_one_pixel_back(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "");
		set_levels(bench, FIRST_PIXEL | SECOND_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL | SECOND_PIXEL, 0, 500, 0, 500, 0);
		pass_ms(bench, 750);
		bench_reopen(bench, "");
		bench_clear(bench);
		show_levels(bench, FIRST_PIXEL, BYTE_LEVEL(64));
		assert_true(bench_pin(bench, 1).peak_ma < 0.5);
		assert_null(chipctl_take_warning(bench->device));
		assert_true(cycles(bench, 4));
		assert_true(bench_pin(bench, 1).trough_ma > 0.3 &&
			    bench_pin(bench, 1).peak_ma < 0.5);
	}
}

static void a_level_wins_over_a_pattern_in_its_three(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		const bool in_threes = chip != 3;

		bench_start(bench, bench_chips[chip], "");
		set_levels(bench, CHIPCTL_CHANNEL(1), FULL);
		run_pattern(bench, CHIPCTL_CHANNEL(1), 0, 500, 0, 500, 0);
		bench_show(bench, 2, FULL);
		assert_int_equal(chipctl_take_warning(bench->device) != NULL, in_threes);
		assert_int_equal(cycles(bench, 1), !in_threes);
		assert_true(bench_pin(bench, 2).trough_ma > 3);
	}
}

static void a_pattern_returns_after_power_loss_and_after_sleep(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "");
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 260, 260, 260, 260, 0);
		bench_inject(bench, SIM_POWER_LOSS, 0);
		bench_reopen(bench, "");
		bench_show(bench, 4, FULL);
		assert_true(cycles(bench, 1));
		assert_done(bench, chipctl_sleep(bench->device));
		assert_false(cycles(bench, 1));
		assert_false(flags_of(bench) & CHIPCTL_FLAG_PATTERN_RUNNING);
		assert_done(bench, chipctl_wake(bench_reopen(bench, "")));
		assert_true(cycles(bench, 1));
		assert_true(bench_peak_ma(bench) <= 10);
	}
}

static void the_chip_counts_the_cycles_and_flags_the_end(void **state)
{
	const unsigned both = CHIPCTL_FLAG_PATTERN_RUNNING | CHIPCTL_FLAG_PATTERN_ENDED;
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 4; chip++) {
		unsigned flashes = 0;
		bool was_lit = false;

		bench_start(bench, bench_chips[chip], chip == 3 ? "interrupt=on" : "");
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 0, 260, 0, 260, 3);
		assert_int_equal(flags_of(bench) & both, CHIPCTL_FLAG_PATTERN_RUNNING);
		for (int i = 0; i < 100; i++, pass_ms(bench, 50)) {
			flashes += !was_lit && bench_average_ma(bench, 1) > 0;
			was_lit = bench_average_ma(bench, 1) > 0;
		}
		assert_int_equal(flashes, 3);
		assert_int_equal(flags_of(bench) & both, CHIPCTL_FLAG_PATTERN_ENDED);
		pass_ms(bench, 50);
		assert_int_equal(flags_of(bench) & both, 0);

		bench_reopen(bench, "");
		bench_clear(bench);
		bench_show(bench, 4, FULL);
		pass_ms(bench, 2000);
		assert_near(bench_pin(bench, 1).peak_ma, 0, 1e-9);
	}
}

static void the_start_phase_is_as_set(void **state)
{
	static const char *const phases[] = {"rise", "on", "fall", "off"};
	static const double after_260_ms[] = {2, 8, 6, 0};
	struct bench *bench = *state;

	for (unsigned run = 0; run < 4 * AW210XX_CHIPS; run++) {
		bench_start(bench, bench_chips[run / 4], "current=8mA");
		assert_done(bench,
			    chipctl_set_setting(bench->device, "pattern-start", phases[run % 4]));
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 1040, 1040, 1040, 1040, 0);
		assert_int_equal(bench_peek(bench, patcfg[run / 4] + 4), run % 4 << 4);
		pass_ms(bench, 260);
		assert_ma(bench, 1, after_260_ms[run % 4]);
	}
}

static void a_pattern_ends_at_its_minimum_or_maximum_and_stays_there(void **state)
{
	struct bench *bench = *state;

	for (unsigned run = 0; run < 2 * AW210XX_CHIPS; run++) {
		const bool ends_on = run % 2;

		bench_start(bench, bench_chips[run / 2],
			    "current=8mA,pattern-min=20%,pattern-max=60%");
		assert_done(bench, chipctl_set_setting(bench->device, "pattern-end",
						       ends_on ? "on" : "off"));
		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 260, 260, 260, 260, 2);
		assert_int_equal(bench_peek(bench, patcfg[run / 2] + 4) >> 6 != 0, ends_on);
		bench_clear(bench);
		pass_ms(bench, 3000);
		assert_near(bench_pin(bench, 1).trough_ma, 1.6, 0.06);
		assert_near(bench_pin(bench, 1).peak_ma, 4.8, 0.06);
		assert_ma(bench, 1, ends_on ? 4.8 : 1.6);
		bench_reopen(bench, "");
		bench_show(bench, 4, FULL);
		assert_ma(bench, 1, ends_on ? 4.8 : 1.6);
		assert_true(bench_pin(bench, 1).peak_ma < 4.86);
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
	struct bench *bench = *state;

	for (size_t i = 0; i < sizeof(modes) / sizeof(modes[0]); i++) {
		uint32_t times[4] = {0, 500, 0, 500};
		struct chipctl_device *device = bench_start(bench, modes[i][0], modes[i][1]);

		set_levels(bench, FIRST_PIXEL, FULL);
		assert_refused(bench, chipctl_start_pattern(device, FIRST_PIXEL, times, 0),
			       "runs no pattern");
		assert_string_equal(bench->writes, "");
	}
}

static void a_count_beyond_the_chip_is_refused(void **state)
{
	static const unsigned too_many[] = {4096, 4096, 4096, 100, 2};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		uint32_t times[4] = {0, 500, 0, 500};
		struct chipctl_device *device = bench_start(bench, bench_chips[chip], "");

		set_levels(bench, FIRST_PIXEL, FULL);
		assert_refused(bench,
			       chipctl_start_pattern(device, FIRST_PIXEL, times, too_many[chip]),
			       bench_chips[chip]);
	}
}

static void every_is31_time_has_the_datasheets_code(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "is31fl3196a", "");
	set_levels(bench, SECOND_PIXEL, FULL);
	for (unsigned run = 0; run < 80; run++) {
		const unsigned a = run % 5;
		const unsigned b = run / 5 % 8;
		const unsigned twice = run / 40;
		const uint32_t off = 260 * (run % 16) << (run / 16 % 4);

		run_pattern(bench, SECOND_PIXEL, 260U << a, b ? 130U << b : 0, 260U << a << twice,
			    off, 0);
		assert_int_equal(bench_peek(bench, 0x03), 0x20);
		assert_int_equal(bench_peek(bench, 0x1b), twice << 7 | b << 4 | a);

		const int t4 = bench_peek(bench, 0x22);

		assert_int_equal(260 * (t4 & 0xf) << (t4 >> 4), off);
	}
	run_pattern(bench, SECOND_PIXEL, 0, 260, 0, 260, 0);
	assert_int_equal(bench_peek(bench, 0x1b), 0x17);
}

static void is31_outputs_have_their_own_delays_and_groups_their_own_times(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "is31fl3196a", "pattern-delay=2:780ms+3:31.2s,pattern-rest=1:1.3s");
	set_levels(bench, FIRST_PIXEL | SECOND_PIXEL, FULL);
	run_pattern(bench, SECOND_PIXEL, 0, 2080, 0, 260, 0);
	run_pattern(bench, FIRST_PIXEL, 0, 520, 0, 520, 0);
	assert_int_equal(bench_peek(bench, 0x12), 0x03);
	assert_int_equal(bench_peek(bench, 0x13), 0x3f);
	assert_int_equal(bench_peek(bench, 0x1d), 0x05);
	assert_int_equal(bench_peek(bench, 0x1e), 0x02);
	pass_ms(bench, 1200);
	assert_dark(bench, 1);
	assert_ma(bench, 2, 10);
	assert_dark(bench, 3);
	assert_ma(bench, 4, 10);
}

static void the_is31_holds_lit_or_dark(void **state)
{
	struct bench *bench = *state;

	for (int dark = 0; dark < 2; dark++) {
		bench_start(bench, "is31fl3196a", dark ? "pattern-hold=off" : "pattern-hold=on");
		set_levels(bench, SECOND_PIXEL, FULL);
		run_pattern(bench, SECOND_PIXEL, 260, 260, 260, 260, 0);
		assert_int_equal(bench_peek(bench, 0x05), dark ? 0x22 : 0x20);
		pass_ms(bench, 1000);
		assert_true(bench_pin(bench, 4).peak_ma > 9);
		assert_false(cycles(bench, 4));
		assert_ma(bench, 4, dark ? 0 : 10);
	}
}

static void a_delayed_single_cycle_is_not_ended_before_it_has_run(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "is31fl3196a", "pattern-delay=2.6s");
	set_levels(bench, FIRST_PIXEL, FULL);
	run_pattern(bench, FIRST_PIXEL, 0, 260, 0, 260, 1);
	pass_ms(bench, 1000);
	bench_show(bench, 4, FULL);
	pass_ms(bench, 4000);
	assert_true(bench_pin(bench, 1).peak_ma > 9);
	assert_dark(bench, 1);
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
	struct bench *bench = *state;
	uint16_t words[CHIPCTL_PROGRAM_WORDS] = {0};

	for (unsigned run = 1; run < 50; run++) {
		bench_start(bench, "aw9120", "");
		for (unsigned channel = 1; channel <= 20; channel++)
			set_levels(bench, CHIPCTL_CHANNEL(channel),
				   run % 3 ? BYTE_LEVEL(12 * channel) : FULL);
		run_pattern(bench, 0xfffff, times[run % 5], times[run / 5 % 5], times[run % 4], 100,
			    run % 2 * 2);
		assert_done(bench, chipctl_read_program(bench->device, words));
		assert_int_not_equal(words[0], 0);
		for (size_t i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
			assert_true(is_proven(words[i]));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(every_aw210xx_time_has_the_datasheets_code),
		BENCH_TEST(the_caller_is_told_the_nearest_times),
		BENCH_TEST(a_colour_follows_the_four_phases_on_a_silent_bus),
		BENCH_TEST(a_pattern_starts_without_a_flash),
		BENCH_TEST(other_pixels_keep_their_light_as_a_pattern_comes_and_goes),
		BENCH_TEST(a_later_level_takes_one_pixel_back),
		BENCH_TEST(a_level_wins_over_a_pattern_in_its_three),
		BENCH_TEST(a_pattern_returns_after_power_loss_and_after_sleep),
		BENCH_TEST(the_chip_counts_the_cycles_and_flags_the_end),
		BENCH_TEST(the_start_phase_is_as_set),
		BENCH_TEST(a_pattern_ends_at_its_minimum_or_maximum_and_stays_there),
		BENCH_TEST(the_modes_exclude_patterns),
		BENCH_TEST(a_count_beyond_the_chip_is_refused),
		BENCH_TEST(every_is31_time_has_the_datasheets_code),
		BENCH_TEST(is31_outputs_have_their_own_delays_and_groups_their_own_times),
		BENCH_TEST(the_is31_holds_lit_or_dark),
		BENCH_TEST(a_delayed_single_cycle_is_not_ended_before_it_has_run),
		BENCH_TEST(generated_programs_hold_only_the_six_proven_instructions),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
