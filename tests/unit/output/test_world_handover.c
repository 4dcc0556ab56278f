/* A pin that goes from the host to an AW9120's program. */
#include "rig/world.h"

static void ledctl(const char *line)
{
	const struct world_command command = {NULL, "aw9120@902", line, .patience = SECOND};

	assert_int_equal(world_ledctl(&command), 0);
}

/* Pins with the same peak share their instructions, so one more leaves the words as they are. */
static void it_loses_its_level_although_the_program_stays_the_same(void **state)
{
	(void)state;
	world_new(0);
	ledctl("breathe 1-2 100 period=4s");
	ledctl("set 1 255 duration=500ms");
	assert_true(world_ma(AW9120, 1) < 1);
	world_clear();
	world_pass(4 * SECOND);
	assert_true(world_pin(AW9120, 1).peak_ma > 0.5 && world_pin(AW9120, 1).peak_ma < 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_loses_its_level_although_the_program_stays_the_same),
	};

	return run_in_world(tests);
}
