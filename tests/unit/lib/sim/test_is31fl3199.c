/* What the IS31FL3199 has beyond the IS31FL3196A, and that the IS31FL3196 lacks it. */
#include "unit/lib/sim/sim_test.h"

static void start_with_last_pin_at(uint8_t level)
{
	plug("is31fl3199", 0x64, 0);
	SEND(0x00, 0x01);
	SEND(0x02, 0x07);
	SEND(0x0f, level);
}

TEST(the_third_group_has_its_own_latched_enables)
{
	start_with_last_pin_at(128);
	SEND(0x0d, 64);
	SEND(0x01, 0x00);
	assert_ma(9, 0);
	SEND(0x10, 0x00);
	assert_ma(7, 5);
	assert_ma(9, 10);
	SEND(0x02, 0x03);
	assert_ma(9, 10);
	SEND(0x10, 0x00);
	assert_ma(7, 5);
	assert_ma(9, 0);
	SEND(0xff, 0x00);
	assert_int_equal(peek(0x02), 0);
}

TEST(the_third_group_breathes_by_its_own_times)
{
	start_with_last_pin_at(200);
	SEND(0x0c, 50);
	SEND(0x03, 0x40);
	SEND(0x19, 0x01);
	SEND(0x1c, 0x01);
	SEND(0x25, 0x02);
	SEND(0x10, 0x00);
	SEND(0x26, 0x00);
	pass_time(260 * MS);
	assert_near(pin(9).peak_ma, 0);
	assert_level(6, 50);
	pass_time(260 * MS);
	assert_level(9, 100);
	pass_time((260 + 520 + 500) * MS);
	assert_level(9, 0);
	pass_time((20 + 130) * MS);
	assert_level(9, 50);
	SEND(0x05, 0x40);
	pass_time(HOUR);
	assert_level(9, 200);
}

TEST(bad_accesses_are_reported)
{
	uint8_t byte;

	start_with_last_pin_at(0);
	SEND(0x06, 0x18);
	assert_int_equal(sim_violation_count(fixture.bus), 0);
	SEND(0x06, 0x19);
	assert_violation("undefined output 10");
	SEND(0x02, 0x08);
	assert_violation("reserved bits");
	SEND(0x07, 1, 2);
	assert_violation("instead of one");
	assert_int_equal(sim_read(fixture.bus, 0x64, &byte, 1, fixture.now_us), -ENXIO);
	assert_violation("a read");
}

TEST(the_is31fl3196_has_two_groups)
{
	static const uint8_t missing[] = {0x02, 0x0d, 0x17, 0x1c, 0x23};

	plug("is31fl3196", 0x64, 0);
	SEND(0x00, 0x01);
	SEND(0x0c, 128);
	SEND(0x10, 0x00);
	assert_ma(6, 10);
	for (size_t i = 0; i < sizeof(missing); i++) {
		SEND(missing[i], 0x00);
		assert_violation("is31fl3196@0x64: a write to undefined register");
	}
	SEND(0x03, 0x40);
	assert_violation("reserved bits");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(the_third_group_has_its_own_latched_enables),
		ON_FIXTURE(the_third_group_breathes_by_its_own_times),
		ON_FIXTURE(bad_accesses_are_reported),
		ON_FIXTURE(the_is31fl3196_has_two_groups),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
