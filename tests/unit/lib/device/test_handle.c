/* What a handle keeps when a call fails, and forgets when it turns to another chip. */
#include <errno.h>

#include "rig/fixture.h"

static void the_identity_is_that_of_the_chip_last_selected(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21036", "");
	struct chipctl_identity identity;

	assert_done(fixture, chipctl_identity(device, &identity));
	assert_string_equal(identity.id, "0x18");
	assert_string_not_equal(identity.version, "");
	assert_done(fixture, chipctl_close(device));

	assert_done(fixture, chipctl_select(device, "is31fl3196a@sim"));
	assert_done(fixture, chipctl_open(device));
	assert_done(fixture, chipctl_identity(device, &identity));
	assert_string_equal(identity.id, "");
	assert_string_equal(identity.version, "");
}

static void a_picture_that_is_refused_leaves_nothing_for_the_next_commit(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21036", "");
	struct chipctl_picture picture = {.channels = UINT64_MAX, .dimming = CHIPCTL_UNDIMMED};

	fixture_show(fixture, 1, CHIPCTL_LEVEL_MAX);
	assert_done(fixture, chipctl_set_level(device, 2, CHIPCTL_LEVEL_MAX));

	/* The chip has one engine, so it cannot run two cycles of different lengths. */
	for (unsigned i = 0; i < 2; i++) {
		picture.level[3 + 3 * i] = CHIPCTL_LEVEL_MAX;
		picture.engines.cycles[i].channels = CHIPCTL_CHANNEL(4 + 3 * i);
		picture.engines.cycles[i].times_ms[0] = 520U << i;
	}
	assert_int_equal(chipctl_stage(device, &picture, true), -EINVAL);

	fixture_clear(fixture);
	assert_done(fixture, chipctl_commit(device));
	fixture->now += 2000000;
	for (unsigned pin = 1; pin <= 9; pin++)
		assert_near(fixture_average_ma(fixture, pin), pin <= 2 ? 10 : 0, 0.1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(the_identity_is_that_of_the_chip_last_selected),
		FIXTURE_TEST(a_picture_that_is_refused_leaves_nothing_for_the_next_commit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
