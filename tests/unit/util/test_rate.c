/* The rate behind the frames a second and the bus load of `status`. */
#include "rig/fixture_show.h"
#include "util/rate.h"

static void a_rate_is_right_from_its_first_moments_to_its_end(void **state)
{
	struct rate rate = {0};
	uint64_t now = DAY + 37 * MILLISECOND;

	(void)state;
	rate_add(&rate, 1, now - 1500 * MILLISECOND);
	for (unsigned tick = 0; tick < 300; tick++, now += 10 * MILLISECOND) {
		rate_add(&rate, 1, now);
		assert_in_range((unsigned)(rate_per_second(&rate, now) + 0.5), tick ? 99 : 1, 101);
	}
	assert_in_range((unsigned)rate_per_second(&rate, now + SECOND / 2), 45, 55);
	assert_true(rate_per_second(&rate, now + 1100 * MILLISECOND) == 0);
}

static void a_lone_amount_counts_once(void **state)
{
	struct rate rate = {0};

	(void)state;
	rate_add(&rate, 5, DAY);
	assert_true(rate_per_second(&rate, DAY + MILLISECOND) == 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_rate_is_right_from_its_first_moments_to_its_end),
		cmocka_unit_test(a_lone_amount_counts_once),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
