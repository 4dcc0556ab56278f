/* Fades that the AW9120 makes by itself. */
#include "rig/fixture.h"

#include <string.h>

#define SECOND_US UINT64_C(1000000)

/* As a command of its own. */
static void fade(struct fixture *fixture, unsigned channel, uint8_t level, uint32_t time_ms)
{
	struct chipctl_device *device = fixture_reopen(fixture, "gamma=1");

	assert_done(fixture, chipctl_set_level(device, channel, BYTE_LEVEL(level)));
	assert_done(fixture, chipctl_fade(device, time_ms));
	assert_done(fixture, chipctl_commit(device));
}

#define assert_level(pin, level) assert_near(fixture_pin(fixture, pin).duty * 256, level, 4)

static void a_fade_keeps_its_time_or_tells_the_difference(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	fade(fixture, 1, 255, 20000);
	assert_null(chipctl_take_warning(fixture->device));
	fixture->now += 10 * SECOND_US;
	assert_level(1, 127);

	fade(fixture, 2, 2, 60000);

	const char *warning = chipctl_take_warning(fixture->device);

	assert_true(warning && strstr(warning, "channel 2 takes 2.0"));
}

static void later_commands_leave_a_fade_alone_unless_they_name_its_pin(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	fade(fixture, 1, 255, 20400);
	fixture->now += 4 * SECOND_US;
	fade(fixture, 2, 255, 0);
	fade(fixture, 3, 255, 1000);
	assert_level(1, 50);
	fixture->now += 4 * SECOND_US;
	assert_level(1, 100);

	fade(fixture, 1, 0, 8000);
	assert_level(1, 100);
	fixture->now += 4 * SECOND_US;
	assert_level(1, 50);
	fade(fixture, 1, 0, 0);
	assert_level(1, 0);
}

static void a_power_loss_ends_a_fade_at_its_goal(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	fade(fixture, 1, 255, 20000);
	fixture_inject(fixture, SIM_POWER_LOSS, 0);
	fade(fixture, 2, 255, 0);
	assert_level(1, 255);
}

static void under_a_budget_a_fall_is_over_before_another_pin_rises(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	fade(fixture, 1, 255, 0);
	fade(fixture, 1, 0, 20000);
	chipctl_note_draw(fixture->device, 20000);
	fade(fixture, 2, 255, 0);
	assert_level(1, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_fade_keeps_its_time_or_tells_the_difference),
		FIXTURE_TEST(later_commands_leave_a_fade_alone_unless_they_name_its_pin),
		FIXTURE_TEST(a_power_loss_ends_a_fade_at_its_goal),
		FIXTURE_TEST(under_a_budget_a_fall_is_over_before_another_pin_rises),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
