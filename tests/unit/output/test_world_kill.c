/* A ledd that is killed after any transfer of an animation, and the one that takes over. */
#include "rig/world.h"
#include "util/text.h"

#define BUDGET_MA 20
#define KILL_POINTS 150

static char ini[1024];

static double total_ma(void)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	for (unsigned board = 0; board < BOARDS; board++)
		for (unsigned i = world_pins(board, pins); i-- > 0;)
			total += pins[i].on_ma * pins[i].duty;
	return total;
}

static void check_budget(unsigned board)
{
	(void)board;
	assert_in_range((unsigned)(total_ma() * 1000), 0, BUDGET_MA * 1000);
}

/* The light "span" has two pixels on each. */
static void configure(unsigned first, unsigned second, const char *lines)
{
	text_copy(ini, sizeof(ini),
		  scratch_text(
			  "[ledd]\nfps=10\nbudget=%dmA\n%s%s[light span]\nchannels=%s:1-6 %s:1-6\n",
			  BUDGET_MA, world_device(first, lines), world_device(second, lines),
			  boards[first].part, boards[second].part));
}

/* A smaller sibling, or a second name for a part, runs the same code, and so gets fewer kills. */
static unsigned stride_for(unsigned board)
{
	return board <= AW21018 || board == AW9120 || board == IS31 || board == SN3218 ? 1 : 7;
}

static void kill_and_take_over(unsigned board, const char *animation)
{
	for (unsigned transfers = 1; transfers <= KILL_POINTS; transfers += stride_for(board)) {
		world_new(transfers);
		world.after_transfer = check_budget;
		world_start(ini);
		world_ask(animation);
		world_pass(SECOND);
		world_kill_within(transfers, MINUTE);
		world_pass(world_random(1000) * MILLISECOND);
		world_start(ini);
		world_pass(200 * MILLISECOND);
		assert_true(world_is_settled() && total_ma() > BUDGET_MA / 2.0);
		world_clear();
	}
}

static void the_budget_holds_when_the_light_was_moving_between_chips(void **state)
{
	(void)state;
	for (unsigned board = 0; board < BOARDS; board++) {
		configure(board, (board + 1) % BOARDS, "");
		kill_and_take_over(board, "play spin target=span period=900ms");
	}
}

static void the_budget_holds_when_it_was_moving_within_a_chip_that_has_no_latch(void **state)
{
	(void)state;
	configure(AW9120, IS31, "");
	kill_and_take_over(AW9120, "play rainbow target=aw9120:rgb period=900ms");
}

static void the_budget_holds_when_a_level_is_made_of_two_registers(void **state)
{
	(void)state;
	for (unsigned board = AW21036; board < AW9120; board++) {
		configure(board, AW9120, "dimming=fine");
		kill_and_take_over(board, "play spin target=span period=900ms");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_budget_holds_when_the_light_was_moving_between_chips),
		cmocka_unit_test(
			the_budget_holds_when_it_was_moving_within_a_chip_that_has_no_latch),
		cmocka_unit_test(the_budget_holds_when_a_level_is_made_of_two_registers),
	};

	return run_in_world(tests);
}
