/* The models' engines under a clock that runs fast or slow. */
#include "rig/fixture.h"

#include <errno.h>

#define CYCLES 5

/* Returns the time in us that a blink takes from its second flash to CYCLES later. */
static double time_cycles(struct fixture *fixture, const char *chip, int percent)
{
	struct chipctl_device *device = fixture_start(fixture, chip, "");
	uint32_t times_ms[4] = {0, 520, 0, 520};
	uint64_t flashes[CYCLES + 2] = {0};
	bool was_lit = false;

	fixture_inject(fixture, SIM_CLOCK_ERROR, percent);
	assert_done(fixture, chipctl_set_level(device, 1, CHIPCTL_LEVEL_MAX));
	assert_done(fixture, chipctl_start_pattern(device, 1, times_ms, 0));
	assert_done(fixture, chipctl_commit(device));
	for (unsigned ms = 0, count = 0; ms < 10000 && count < CYCLES + 2; ms++) {
		fixture->now += 1000;

		const bool lit = fixture_average_ma(fixture, 1) > 1;

		if (lit && !was_lit)
			flashes[count++] = fixture->now;
		was_lit = lit;
	}
	return (double)(flashes[CYCLES + 1] - flashes[1]);
}

static void every_engine_follows_its_chips_clock(void **state)
{
	for (size_t i = 0; i < ENGINE_CHIPS; i++) {
		const double exact = time_cycles(*state, fixture_chips[i], 0);

		assert_near(exact / time_cycles(*state, fixture_chips[i], 10), 1.1, 0.001);
		assert_near(exact / time_cycles(*state, fixture_chips[i], -10), 0.9, 0.001);
	}
}

static void an_error_beyond_a_tenth_is_refused(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	for (int percent = -11; percent <= 11; percent += 22)
		assert_int_equal(sim_alter(fixture->sim, fixture->address, SIM_CLOCK_ERROR, percent,
					   fixture->now),
				 -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(every_engine_follows_its_chips_clock),
		FIXTURE_TEST(an_error_beyond_a_tenth_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
