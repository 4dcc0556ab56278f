/* A chip that does not answer when a reload removes it. */
#include "rig/world.h"

#define BUDGET "[ledd]\nbudget=20mA\n"

static double most_ma;

static const char *device(unsigned board)
{
	return world_device(board, "current=15mA");
}

static unsigned other_than(unsigned board)
{
	return boards[board].bus == 0 ? AW21024 : AW21036;
}

static void note_total(unsigned board)
{
	double total = 0;

	for (board = 0; board < BOARDS; board++)
		total += world_ma(board, 1);
	most_ma = total > most_ma ? total : most_ma;
}

/* Leaves the board lit, removed, and on a bus that has gone. */
static void strand(unsigned board, const char *ledd_lines)
{
	const char *other = device(other_than(board));

	world_new(0);
	world_start(scratch_text("%s%s%s", ledd_lines, device(board), other));
	world_ask(scratch_text("set %s:1 255", boards[board].part));
	world.wires[boards[board].bus].missing = true;
	world_reload(scratch_text(BUDGET "%s", other));
	world_pass(MINUTE);
	assert_true(world_ma(board, 1) > 13);
}

static void it_keeps_its_share_and_goes_dark_when_it_answers(void **state)
{
	(void)state;
	for (unsigned i = 0; i < 2 * BOARDS; i++) {
		const unsigned board = i / 2;
		const unsigned other = other_than(board);

		strand(board, i % 2 ? BUDGET : "");
		most_ma = 0;
		world.after_transfer = note_total;
		world_ask(scratch_text("set %s:1 255", boards[other].part));
		assert_string_equal(world.reply.text, "ok");
		assert_true(world_ma(other, 1) > 4);

		world.wires[boards[board].bus].missing = false;
		world_pass(2 * SECOND + 100 * MILLISECOND);
		assert_true(world_ma(board, 1) == 0 && world_ma(other, 1) > 14);
		assert_true(most_ma <= 20);
		world_clear();
		world_pass(MINUTE);
		assert_int_equal(world.transfers[board], 0);
	}
}

static void it_stays_lit_if_it_is_configured_again(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		strand(board, BUDGET);
		most_ma = 0;
		world.after_transfer = note_total;
		world_reload(scratch_text(BUDGET "%s%s", device(board), device(other_than(board))));
		world_ask(scratch_text("set %s:1 255 %s:1 255", boards[board].part,
				       boards[other_than(board)].part));
		world.wires[boards[board].bus].missing = false;
		world_pass(10 * SECOND);
		world_clear();
		world_pass(MINUTE);
		assert_true(world_pin(board, 1).trough_ma > 9 && most_ma <= 20);
	}
}

static void one_that_never_answered_is_left_alone(void **state)
{
	(void)state;
	world_new(0);
	world_inject(IS31, SIM_UNPLUG, 0);
	world_start(scratch_text("%s%s", device(IS31), device(AW21024)));
	world_reload(device(AW21024));
	world_pass(SECOND);
	world_clear();
	world_pass(MINUTE);
	assert_int_equal(world.transfers[IS31], 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_keeps_its_share_and_goes_dark_when_it_answers),
		cmocka_unit_test(it_stays_lit_if_it_is_configured_again),
		cmocka_unit_test(one_that_never_answered_is_left_alone),
	};

	return run_in_world(tests);
}
