/* After each kind of fault, the picture comes back. */
#include "rig/world.h"
#include "util/text.h"

#define DAY (SECOND * 3600 * 24)

static void start_lit(unsigned board, const char *ledd_lines)
{
	world_new(0);
	world_start(
		scratch_text("[ledd]\n%s\n%s", ledd_lines, world_device(board, "current=15mA")));
	world_ask("set rgb:1 red");
	world_pass(5 * SECOND);
	world_clear();
}

static void assert_red(unsigned board)
{
	assert_true(world_ma(board, 1) > 13.9 && world_pin(board, 1).peak_on_ma <= 15);
	assert_true(world_ma(board, 2) == 0);
}

static const struct fault_counts *counts_of(unsigned board)
{
	return &world_output(board)->report.counts;
}

static void a_silent_reset_is_repaired_and_counted_also_after_500_days(void **state)
{
	static const unsigned days[] = {0, 25, 50, 500};

	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start_lit(board, "");
		for (unsigned i = 0; i < ARRAY_SIZE(days); i++) {
			world.now += days[i] * DAY;
			world_pass(5 * SECOND);
			world_inject(board, SIM_POWER_LOSS, 0);
			assert_true(world_ma(board, 1) == 0);
			world_pass(2 * SECOND);
			assert_red(board);
			assert_int_equal(counts_of(board)->resets, board >= IS31 ? 0 : i + 1);
		}
	}
}

static void a_reset_between_any_two_transfers_of_a_repair_is_repaired_too(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		for (unsigned cut = 1; cut < 70; cut++) {
			start_lit(board, "");
			world_inject(board, SIM_POWER_LOSS, 0);
			world.wires[boards[board].bus].cut_power_in = cut;
			world_pass(2 * SECOND);
			world.wires[boards[board].bus].cut_power_in = 0;
			world_pass(4 * SECOND);
			assert_red(board);
		}
	}
}

static void a_check_is_a_few_reads_and_disturbs_no_light(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start_lit(board, "");
		world_pass(20 * SECOND);
		assert_int_equal(world.ticks, 0);
		assert_true(world_pin(board, 1).trough_ma > 13.9);
		assert_in_range(world.transfers[board], 10,
				10 * (board < IS31	       ? 5
				      : board >= SN3218	       ? 7
				      : boards[board].pins > 6 ? 21
							       : 17));
		assert_true(board >= IS31 || world.writes[board] == 0);
	}
}

static void a_dip_and_an_unplugging_count_under_their_own_names(void **state)
{
	(void)state;
	start_lit(AW21036, "");
	world_inject(AW21036, SIM_VOLTAGE_DIP, 0);
	world_pass(2 * SECOND);
	assert_red(AW21036);
	assert_int_equal(counts_of(AW21036)->flags[0], 1);
	assert_int_equal(counts_of(AW21036)->resets, 0);

	world_inject(AW21036, SIM_UNPLUG, 0);
	world_pass(MINUTE);
	world_inject(AW21036, SIM_REPLUG, 0);
	world_pass(2 * SECOND);
	assert_red(AW21036);
	assert_int_equal(counts_of(AW21036)->troubles[TROUBLE_NO_ANSWER], 1);
	assert_int_equal(counts_of(AW21036)->flags[0], 1);
}

static unsigned seconds_until_lit(unsigned board)
{
	unsigned tenths = 0;

	for (; world_ma(board, 1) == 0 && tenths < 1000; tenths++)
		world_pass(100 * MILLISECOND);
	return tenths / 10;
}

static void overheat(unsigned board)
{
	world_inject(board, SIM_TEMPERATURE, 170);
	while (!world_output(board)->report.failing)
		world_pass(10 * MILLISECOND);
	world_pass(50 * MILLISECOND);
}

static void each_wait_for_cooling_is_twice_the_last_up_to_a_minute(void **state)
{
	static const unsigned waits[] = {1, 2, 4, 8, 16, 32, 60, 60};

	(void)state;
	for (unsigned board = AW21036; board < AW9120; board++) {
		start_lit(board, "");
		for (unsigned i = 0; i < ARRAY_SIZE(waits); i++) {
			overheat(board);
			world_inject(board, SIM_TEMPERATURE, 25);
			assert_int_equal(seconds_until_lit(board), waits[i]);
			assert_red(board);
		}
		assert_int_equal(counts_of(board)->flags[1], ARRAY_SIZE(waits));
		world_pass(2 * MINUTE);
		overheat(board);
		world_inject(board, SIM_TEMPERATURE, 25);
		assert_int_equal(seconds_until_lit(board), 1);
	}
}

static void a_chip_that_stays_hot_is_not_switched_on(void **state)
{
	(void)state;
	start_lit(AW21036, "");
	overheat(AW21036);
	world_try("set rgb:2 red");
	/* The waits end after 1, 3, 7 and 15 s. */
	world_pass(8 * SECOND);
	assert_int_equal(world.writes[AW21036], 0);
	world_inject(AW21036, SIM_TEMPERATURE, 25);
	assert_in_range(seconds_until_lit(AW21036), 6, 7);
	assert_true(world_ma(AW21036, 4) > 13.9);
	assert_int_equal(counts_of(AW21036)->flags[1], 1);
}

static void a_chip_that_switches_itself_on_again_gets_the_present_picture(void **state)
{
	(void)state;
	start_lit(AW21018, "");
	world_inject(AW21018, SIM_RESUME_AFTER_HEAT, 1);
	overheat(AW21018);
	world_pass(70 * SECOND);
	world_try("off");
	world_inject(AW21018, SIM_TEMPERATURE, 25);
	assert_red(AW21018);
	world_pass(2 * SECOND);
	assert_true(world_ma(AW21018, 1) == 0);
}

static void fail_one_in_100(unsigned board)
{
	struct wire *wire = &world.wires[boards[board].bus];

	if (!wire->bad_transfers)
		*wire = (struct wire){.sim = wire->sim, .good_transfers = 99, .bad_transfers = 1};
}

static void rare_failures_are_made_up_for_and_a_long_one_is_retried_sparingly(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		struct wire *wire = &world.wires[boards[board].bus];

		start_lit(board, "");
		world_ask("play rainbow");
		world.after_transfer = fail_one_in_100;
		world_pass(10 * SECOND);
		world.after_transfer = NULL;
		assert_int_equal(fault_counts_troubles(counts_of(board)), 0);
		assert_true(counts_of(board)->retries > 5);

		*wire = (struct wire){.sim = wire->sim, .bad_transfers = 1000};
		world_clear();
		world_pass(5 * SECOND);
		/* Three at once, and then after 50, 150, 350, 750, 1550 and 3150 ms. */
		/* An SN3218's retries each begin with a read, which it would not answer anyway. */
		assert_int_equal(world.transfers[board], board >= SN3218 ? 9 + 8 : 9);
		world_try("stop rainbow");
		wire->bad_transfers = 0;
		world_pass(2 * SECOND);
		assert_red(board);
		assert_int_equal(fault_counts_troubles(counts_of(board)), 1);
	}
}

static void off_during_a_fade_gets_through_a_failing_write(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		for (unsigned failures = 1; failures < 6; failures++) {
			start_lit(board, "");
			world_ask("set rgb white fade=1s");
			world_pass(500 * MILLISECOND);
			world.wires[boards[board].bus].bad_transfers = failures;
			world_ask("off");
			world_pass(2 * SECOND);
			for (unsigned pin = 1; pin <= boards[board].pins; pin++)
				assert_true(world_ma(board, pin) == 0);
		}
	}
}

static void a_bus_that_comes_late_or_sticks_joins_within_a_health_interval(void **state)
{
	(void)state;
	world_new(0);
	world.wires[1].missing = true;
	world_start(scratch_text("[ledd]\nstartup=solid\n%s%s", world_device(AW21036, ""),
				 world_device(AW9120, "")));
	assert_true(world_ma(AW21036, 1) > 9);
	world_pass(10 * SECOND);
	world.wires[1] = (struct wire){.sim = world.wires[1].sim, .stuck = true};
	world_pass(10 * SECOND);
	world.wires[1].stuck = false;
	world_pass(2 * SECOND);
	assert_true(world_ma(AW9120, 1) > 6.9);
	assert_int_equal(counts_of(AW9120)->troubles[TROUBLE_UNAVAILABLE], 1);
	assert_int_equal(counts_of(AW9120)->troubles[TROUBLE_STUCK_BUS], 1);
}

static void under_a_budget_a_lit_chip_that_fails_leaves_the_others_steady(void **state)
{
	(void)state;
	world_new(0);
	world_start(scratch_text("[ledd]\nbudget=40mA\n%s%s", world_device(AW21036, ""),
				 world_device(AW21024, "")));
	world_ask("set aw21024-ring:1 red");
	world.wires[1].missing = true;
	world_pass(3 * SECOND);
	world_ask("set all white");
	world_clear();
	world_pass(MILLISECOND);
	assert_int_equal(world.transfers[AW21036], 0);
	assert_float_equal(6 * world_ma(AW21036, 1), 30, 0.5);
}

static void a_lit_chip_that_never_answers_a_new_ledd_keeps_its_share(void **state)
{
	static const char *const requests[] = {
		"set aw9120-ring white duration=1h",
		"set aw9120-ring white duration=1h fade=200ms",
		"breathe aw9120-ring white duration=1h period=1s engine=host",
	};
	char ini[1024];

	(void)state;
	text_copy(ini, sizeof(ini),
		  scratch_text("[ledd]\nbudget=40mA\non-exit=hold\n%s%s", world_device(AW21036, ""),
			       world_device(AW9120, "")));
	for (unsigned i = 0; i < 2 * ARRAY_SIZE(requests); i++) {
		world_new(0);
		world_start(ini);
		world_ask(requests[i / 2]);
		world_pass(1500 * MILLISECOND);
		(i % 2 ? world_kill : world_stop)();
		world.wires[1].missing = true;
		world_start(ini);
		world_ask("set aw21036-ring white");
		assert_true(world_ma(AW9120, 1) > 6);
		assert_true(6 * (world_ma(AW9120, 1) + world_ma(AW21036, 1)) <= 40);
	}
}

static void setting_the_clock_moves_only_what_follows_it(void **state)
{
	(void)state;
	start_lit(AW21036, "");
	world_ask("blink rgb:2 red engine=host duration=10s");
	world_ask("blink rgb:3 red sync=clock");
	world.show->stack.wall_offset = 20000 * DAY - world.now + 500 * MILLISECOND;
	world_pass(1200 * MILLISECOND);
	assert_true(world_ma(AW21036, 4) > 0 && world_ma(AW21036, 7) == 0);
	world_pass(500 * MILLISECOND);
	assert_true(world_ma(AW21036, 4) == 0 && world_ma(AW21036, 7) > 0);
	world_pass(7500 * MILLISECOND);
	assert_true(world_ma(AW21036, 4) > 0);
	world_pass(SECOND);
	assert_true(world_ma(AW21036, 4) == 0);
}

static void a_count_on_the_wall_clock_runs_from_the_start_also_over_a_reload(void **state)
{
	char ini[1024];

	(void)state;
	text_copy(ini, sizeof(ini), world_device(AW21036, ""));
	world_new(0);
	world_start(ini);
	world.show->stack.wall_offset = 20000 * DAY;
	world_ask("play blink sync=clock repeat=5");
	world_pass(2 * SECOND);
	world_reload(ini);
	world_pass(2900 * MILLISECOND);
	assert_non_null(world_layer("blink"));
	world_pass(200 * MILLISECOND);
	assert_null(world_layer("blink"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_silent_reset_is_repaired_and_counted_also_after_500_days),
		cmocka_unit_test(a_reset_between_any_two_transfers_of_a_repair_is_repaired_too),
		cmocka_unit_test(a_check_is_a_few_reads_and_disturbs_no_light),
		cmocka_unit_test(a_dip_and_an_unplugging_count_under_their_own_names),
		cmocka_unit_test(each_wait_for_cooling_is_twice_the_last_up_to_a_minute),
		cmocka_unit_test(a_chip_that_stays_hot_is_not_switched_on),
		cmocka_unit_test(a_chip_that_switches_itself_on_again_gets_the_present_picture),
		cmocka_unit_test(rare_failures_are_made_up_for_and_a_long_one_is_retried_sparingly),
		cmocka_unit_test(off_during_a_fade_gets_through_a_failing_write),
		cmocka_unit_test(a_bus_that_comes_late_or_sticks_joins_within_a_health_interval),
		cmocka_unit_test(under_a_budget_a_lit_chip_that_fails_leaves_the_others_steady),
		cmocka_unit_test(a_lit_chip_that_never_answers_a_new_ledd_keeps_its_share),
		cmocka_unit_test(a_count_on_the_wall_clock_runs_from_the_start_also_over_a_reload),
		cmocka_unit_test(setting_the_clock_moves_only_what_follows_it),
	};

	return run_in_world(tests);
}
