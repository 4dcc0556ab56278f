/* The budget after a reboot that the chips have outlasted, so that nothing knows their light. */
#include <string.h>

#include "rig/world.h"
#include "util/text.h"

#define BUDGET_MA 70

static char ini[1024];

static double board_ma(unsigned board)
{
	struct sim_pin pins[SIM_MAX_PINS];
	double total = 0;

	for (unsigned i = world_pins(board, pins); i-- > 0;)
		total += pins[i].on_ma * pins[i].duty;
	return total;
}

static void check_budget(unsigned written)
{
	double total = 0;

	(void)written;
	for (unsigned board = 0; board < BOARDS; board++)
		total += board_ma(board);
	if (total > BUDGET_MA)
		world_show_output();
	assert_in_range((unsigned)(total * 1000), 0, BUDGET_MA * 1000);
}

static const char *light_up(unsigned board)
{
	return scratch_text("set %s-ring on", boards[board].part);
}

static void run_ledctl(const char *line)
{
	assert_int_equal(world_ledctl(&(struct world_command){.file = world.file, .line = line}),
			 0);
}

/* Each ring can draw 84 to 90 mA. The second is lit when the machine goes down. */
static void reboot_with(unsigned first, unsigned second, unsigned budget_ma, const char *startup)
{
	world_new(1);
	snprintf(ini, sizeof(ini),
		 "[ledd]\nbudget=%umA\nstartup=%s\n%s%s[scene "
		 "first]\neffect=solid\ntarget=%s-ring\n",
		 budget_ma, startup, world_device(first, "current=15mA"),
		 world_device(second, "current=15mA"), boards[first].part);
	world_write_file(world.file, ini);
	run_ledctl(light_up(second));
	assert_true(board_ma(second) > 0.9 * BUDGET_MA);
	world_delete_runtime_folder();
	world.after_transfer = budget_ma == BUDGET_MA ? check_budget : NULL;
}

static void for_each_pair(void (*run)(unsigned first, unsigned second))
{
	for (unsigned first = 0; first < BOARDS; first++)
		for (unsigned second = 0; second < BOARDS; second++)
			if (first != second)
				run(first, second);
}

static void light_by_command(unsigned first, unsigned second)
{
	reboot_with(first, second, BUDGET_MA, "none");
	run_ledctl(light_up(first));
	assert_true(board_ma(first) > 0.4 * BUDGET_MA);
	/* Only an AW210xx can be asked for its light. */
	assert_true(second < AW9120 ? board_ma(second) > 0.3 * BUDGET_MA : board_ma(second) == 0);
}

static void light_by_ledd(unsigned first, unsigned second)
{
	reboot_with(first, second, BUDGET_MA, "first");
	world_start(ini);
	world_pass(SECOND);
	assert_true(board_ma(first) > 0.9 * BUDGET_MA && board_ma(second) == 0);
}

static void a_command_keeps_the_budget(void **state)
{
	(void)state;
	for_each_pair(light_by_command);
}

static void ledd_keeps_the_budget(void **state)
{
	(void)state;
	for_each_pair(light_by_ledd);
}

static void a_command_that_was_killed_leaves_the_chips_unknown(void **state)
{
	(void)state;
	for (unsigned transfers = 1; transfers < 40; transfers++) {
		reboot_with(AW21036, IS31, BUDGET_MA, "none");
		world_ledctl(&(struct world_command){
			.file = world.file, .line = light_up(AW21036), .killed_after = transfers});
		world.now += SECOND;
		run_ledctl(light_up(AW21036));
	}
}

static void a_silent_chip_counts_in_full_until_it_answers(void **state)
{
	(void)state;
	/* All six pins of the IS31FL3196A make 90 mA. */
	reboot_with(AW21036, IS31, 120, "first");
	world_inject(IS31, SIM_UNPLUG, 0);
	world_start(ini);
	world_pass(SECOND);
	assert_in_range(board_ma(AW21036), 28, 30);
	assert_non_null(strstr(world_output(IS31)->report.error.text, "budget"));
	world_inject(IS31, SIM_REPLUG, 0);
	world_pass(5 * SECOND);
	assert_true(board_ma(AW21036) > 88 && board_ma(IS31) == 0);
}

static void removing_a_chip_that_never_answered_frees_its_share(void **state)
{
	(void)state;
	reboot_with(AW21036, IS31, 120, "first");
	world_inject(IS31, SIM_UNPLUG, 0);
	world_start(ini);
	world_reload(
		scratch_text("[ledd]\nbudget=120mA\n%s", world_device(AW21036, "current=15mA")));
	world_ask(light_up(AW21036));
	world_pass(SECOND);
	assert_true(board_ma(AW21036) > 88);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_command_keeps_the_budget),
		cmocka_unit_test(ledd_keeps_the_budget),
		cmocka_unit_test(a_command_that_was_killed_leaves_the_chips_unknown),
		cmocka_unit_test(a_silent_chip_counts_in_full_until_it_answers),
		cmocka_unit_test(removing_a_chip_that_never_answered_frees_its_share),
	};

	return run_in_world(tests);
}
