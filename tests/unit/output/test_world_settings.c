/* The budget, when a chip's settings change between two programs. */
#include "rig/world.h"

#define BUDGET_MA 25

static int ledctl(const char *file, const char *device, const char *line)
{
	return world_ledctl(&(struct world_command){file, device, line, .patience = SECOND});
}

/* Leaves pin 1 of the AW21036 at 20 mA. */
static void light_a_chip(void)
{
	world_new(0);
	assert_int_equal(ledctl(NULL, "aw21036@901,rext=4k,current=20mA", "set 1 255"), 0);
}

static void expect_it_to_keep_its_share(void)
{
	world_write_file("test.ini", scratch_text("[ledd]\nbudget=%dmA\n%s%s", BUDGET_MA,
						  world_device(AW21036, "current=5mA"),
						  world_device(AW21024, "current=20mA")));
	world.wires[boards[AW21036].bus].missing = true;
	assert_int_equal(ledctl("test.ini", NULL, "set aw21024:1 255"), 0);
	assert_true(world_ma(AW21036, 1) > 19 && world_ma(AW21024, 1) > 4);
	assert_true(world_ma(AW21036, 1) + world_ma(AW21024, 1) <= BUDGET_MA);
}

static void a_chip_counts_with_the_settings_that_it_was_driven_with(void **state)
{
	(void)state;
	light_a_chip();
	expect_it_to_keep_its_share();
}

static void a_setting_that_has_not_reached_the_chip_does_not_count(void **state)
{
	(void)state;
	light_a_chip();
	world.wires[boards[AW21036].bus].stuck = true;
	assert_true(ledctl(NULL, "aw21036@901,rext=4k,current=5mA", "set 2 255") < 0);
	expect_it_to_keep_its_share();
}

static void check_total(unsigned board)
{
	(void)board;
	assert_true(world_ma(AW21036, 1) + world_ma(AW21024, 1) <= BUDGET_MA);
}

/* Counted with its new current, a chip would seem to fall, and not wait for the other. */
static void a_raised_current_waits_for_the_others_to_fall(void **state)
{
	(void)state;
	world_new(0);
	assert_int_equal(ledctl(NULL, "aw21036@901,rext=4k,current=5mA", "set 1 255"), 0);
	assert_int_equal(ledctl(NULL, "aw21024@902,rext=4k,current=19mA", "set 1 255"), 0);
	world_write_file("test.ini", scratch_text("[ledd]\nbudget=%dmA\n%s%s", BUDGET_MA,
						  world_device(AW21036, "current=20mA"),
						  world_device(AW21024, "current=19mA")));
	world.after_transfer = check_total;
	assert_int_equal(ledctl("test.ini", NULL, "set aw21036:1 255"), 0);
	assert_true(world_ma(AW21036, 1) > 12);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_chip_counts_with_the_settings_that_it_was_driven_with),
		cmocka_unit_test(a_setting_that_has_not_reached_the_chip_does_not_count),
		cmocka_unit_test(a_raised_current_waits_for_the_others_to_fall),
	};

	return run_in_world(tests);
}
