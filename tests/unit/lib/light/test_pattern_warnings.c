/* A caller can learn why a pattern does not run. */
#include <string.h>

#include "unit/lib/functions_test.h"

static void assert_warned(struct chipctl_device *device, const char *cause)
{
	const char *warning = chipctl_take_warning(device);

	assert_true(warning && strstr(warning, cause));
	assert_null(chipctl_take_warning(device));
}

static void a_pattern_before_any_level_gets_a_warning(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		struct chipctl_device *device = fixture_start(fixture, fixture_chips[chip], "");

		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 0);
		assert_warned(device, "set their levels first");
		set_levels(fixture, CHIPCTL_CHANNEL(1), FULL);
		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 0);
		assert_null(chipctl_take_warning(device));
		assert_true(cycles(fixture, 1));
	}
}

static void a_level_beside_a_pattern_leaves_it_running_or_gets_a_warning(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		struct chipctl_device *device = fixture_start(fixture, fixture_chips[chip], "");

		set_levels(fixture, CHIPCTL_CHANNEL(1), FULL);
		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 0);
		fixture_show(fixture, 2, FULL);
		if (strcmp(fixture_chips[chip], "aw9120") == 0)
			assert_true(cycles(fixture, 1));
		else
			assert_warned(device, "in threes");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_pattern_before_any_level_gets_a_warning),
		FIXTURE_TEST(a_level_beside_a_pattern_leaves_it_running_or_gets_a_warning),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
