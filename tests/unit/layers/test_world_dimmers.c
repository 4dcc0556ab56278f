/* Dimmed lights, and patterns that are asked for again, on the chips themselves. */
#include <math.h>

#include "rig/world.h"

#define QUIET "[ledd]\nhealth-interval=1h\n"

static double most_ma;

static const char *breath(unsigned board, const char *keys)
{
	return scratch_text("breathe %s-ring red period=4160ms %s", boards[board].part, keys);
}

static void start(unsigned board, const char *ledd_lines)
{
	world_new(0);
	world_start(scratch_text(QUIET "%s\n%s", ledd_lines,
				 world_device(board, "current=15mA\ngamma=1")));
}

static void a_dimmed_pattern_still_moves_onto_the_chip(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, "");
		world_ask(breath(board, ""));
		world_ask("brightness all 50% fade=1s");
		world_pass(9 * SECOND);
		world_clear();
		world_pass(9 * SECOND);
		assert_int_equal(world.ticks, 0);
		assert_float_equal(world_pin(board, 1).peak_ma, world_current_ma(board) / 2, 0.3);
		assert_true(world_pin(board, 1).trough_ma == 0);
	}
}

static void a_pattern_that_is_asked_for_again_reaches_its_peak_with_no_write(void **state)
{
	(void)state;
	for (unsigned board = 0; board < ENGINE_BOARDS; board++) {
		start(board, "");
		world_ask(breath(board, ""));
		world_clear();
		for (unsigned i = 0; i < 10; i++) {
			world_pass(SECOND);
			world_ask(breath(board, ""));
		}
		assert_int_equal(world.writes[board], 0);
		assert_true(world_pin(board, 1).peak_ma > 0.95 * world_current_ma(board));
	}
}

static void note_total(unsigned board)
{
	most_ma = fmax(most_ma, world_ma(board, 1) + world_ma(board, 4));
}

static void the_budget_holds_while_levels_fade(void **state)
{
	static const char *const lines[] = {"brightness all 100", "toggle",	    "toggle",
					    "brightness 10",	  "brightness 100", "off"};

	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		start(board, "budget=12mA");
		most_ma = 0;
		world.after_transfer = note_total;
		world_ask("brightness all 5");
		world_ask(breath(board, ""));
		for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
			world_ask(scratch_text("%s fade=2s", lines[i]));
			world_pass(3 * SECOND);
		}
		assert_true(most_ma > 8 && most_ma <= 12);
		assert_true(world_ma(board, 1) == 0);
	}
}

static void the_master_level_fades(void **state)
{
	(void)state;
	start(AW21036, "");
	world_ask("set 1 on");
	world_ask("brightness 0 fade=2s");
	world_pass(SECOND);
	assert_float_equal(world_ma(AW21036, 1), 7.5, 0.3);
	world_pass(SECOND + 20 * MILLISECOND);
	assert_true(world_ma(AW21036, 1) == 0 && show_next_tick(world.show) == NEVER);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_dimmed_pattern_still_moves_onto_the_chip),
		cmocka_unit_test(a_pattern_that_is_asked_for_again_reaches_its_peak_with_no_write),
		cmocka_unit_test(the_budget_holds_while_levels_fade),
		cmocka_unit_test(the_master_level_fades),
	};

	return run_in_world(tests);
}
