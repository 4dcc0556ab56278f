/* What the AW21018 (V1.1) does otherwise than the AW21036. */
#include "unit/lib/sim/sim_test.h"

static void start(uint8_t gcr)
{
	plug("aw21018", 0x20, 0);
	SEND(0x20, gcr);
	pass_time(200);
	SEND(0x58, 0xff);
	SEND(0x46, 0xff, 0xff);
}

TEST(resolution_sets_the_duty)
{
	start(0x07);
	assert_int_equal(get(0x70), 0x02);
	SEND(0x21, 0x80, 0x09);
	SEND(0x45, 0x00);
	assert_ma(1, 40.0 * 0x980 / 4096);
	SEND(0x20, 0x03);
	assert_ma(1, 40.0 * 0x180 / 512);
	SEND(0x20, 0x01);
	assert_ma(1, 20);
}

TEST(one_write_can_carry_br_update_and_sl)
{
	start(0x01);
	SEND(0x43, 0x40, 0x00, 0x00, 51);
	assert_level(18, 64);
	assert_int_equal(get(0x46), 51);
}

TEST(single_byte_and_rgb_modes_move_the_levels)
{
	start(0x01);
	SEND(0x22, 0xf0);
	assert_violation("reserved bits");
	SEND(0x61, 0x02);
	SEND(0x21, 10, 0xf0);
	SEND(0x32, 0x99);
	SEND(0x45, 0x00);
	assert_level(2, 0xf0);
	assert_level(18, 0x99);
	SEND(0x34, 0x99);
	assert_violation("reserved bits");
	SEND(0x61, 0x03);
	assert_level(3, 10);
	assert_level(4, 0xf0);
}

TEST(udmd_makes_sl_wait_for_update)
{
	start(0x01);
	SEND(0x5f, 0x20);
	assert_level(6, 256);
	assert_level(7, 0);
	SEND(0x61, 0x04);
	SEND(0x46, 51);
	assert_ma(1, 40);
	SEND(0x45, 0x00);
	assert_ma(1, 8);
	SEND(0x61, 0x08);
	SEND(0x46, 102);
	assert_ma(1, 16);
}

TEST(gbr_is_one_level_in_a_group_and_two_in_a_pattern)
{
	start(0x05);
	SEND(0x86, 0x08, 0x00, 0xff, 0, 0, 0x20);
	assert_ma(16, 20);
	SEND(0x20, 0x01);
	SEND(0x82, 0x20, 0x20, 0, 0, 220, 20);
	SEND(0x80, 0x03, 0x01);
	pass_time(130 * MS);
	assert_level(16, 120);
	pass_time(520 * MS * 1000 + 195 * MS);
	assert_level(16, 170);
}

TEST(a_pattern_of_no_length_ends_or_idles)
{
	start(0x01);
	SEND(0x80, 0x03, 0x01);
	pass_time(HOUR);
	assert_int_equal(get(0x81), 0x03);
	SEND(0x81, 0x00, 0, 0, 0x0f, 0xff);
	SEND(0x81, 0x01);
	pass_time(1);
	assert_int_equal(get(0x81), 0x05);
}

TEST(resets_only_when_active)
{
	start(0x00);
	SEND(0x70, 0x00);
	assert_violation("reset in standby");
	assert_int_equal(get(0x58), 0xff);
	SEND(0x20, 0x01);
	pass_time(200);
	SEND(0x70, 0x00, 0x00);
	assert_violation("resets the chip");
	pass_time(2 * MS);
	assert_int_equal(get(0x58), 0x00);
}

TEST(some_frequencies_are_undefined)
{
	start(0x70);
	SEND(0x20, 0x34);
	SEND(0x20, 0x66);
	assert_int_equal(sim_violation_count(fixture.bus), 0);
	SEND(0x20, 0x44);
	SEND(0x20, 0x72);
	SEND(0x20, 0x76);
	assert_int_equal(sim_violation_count(fixture.bus), 3);
	assert_violation("GCR 0x44");
}

TEST(heat_has_its_own_thresholds_and_two_readings)
{
	start(0x01);
	SEND(0x5f, 0xe0);
	SEND(0x5e, 0xc0);
	inject(SIM_TEMPERATURE, 164);
	assert_ma(1, 10);
	inject(SIM_TEMPERATURE, 165);
	inject(SIM_TEMPERATURE, 139);
	assert_ma(1, 0);

	inject(SIM_RESUME_AFTER_HEAT, 1);
	SEND(0x20, 0x01);
	inject(SIM_TEMPERATURE, 165);
	assert_ma(1, 0);
	inject(SIM_TEMPERATURE, 139);
	assert_ma(1, 40);
}

TEST(broadcast_reaches_both_families_unless_disabled)
{
	uint8_t byte;

	plug("aw21018", 0x20, 0);
	plug("aw21036", 0x34, 0);
	fixture.address = 0x1c;
	SEND(0x4a, 7);
	assert_violation("broadcast also reaches");
	assert_int_equal(sim_peek(fixture.bus, 0x20, 0x4a, fixture.now_us), 7);
	assert_int_equal(sim_read(fixture.bus, 0x1c, &byte, 1, fixture.now_us), 0);
	assert_violation("broadcast read");

	fixture.address = 0x20;
	SEND(0x61, 0x10);
	fixture.address = 0x1c;
	SEND(0x4a, 9);
	assert_int_equal(sim_peek(fixture.bus, 0x20, 0x4a, fixture.now_us), 7);
	assert_int_equal(sim_peek(fixture.bus, 0x34, 0x4a, fixture.now_us), 9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(resolution_sets_the_duty),
		ON_FIXTURE(one_write_can_carry_br_update_and_sl),
		ON_FIXTURE(single_byte_and_rgb_modes_move_the_levels),
		ON_FIXTURE(udmd_makes_sl_wait_for_update),
		ON_FIXTURE(gbr_is_one_level_in_a_group_and_two_in_a_pattern),
		ON_FIXTURE(a_pattern_of_no_length_ends_or_idles),
		ON_FIXTURE(resets_only_when_active),
		ON_FIXTURE(some_frequencies_are_undefined),
		ON_FIXTURE(heat_has_its_own_thresholds_and_two_readings),
		ON_FIXTURE(broadcast_reaches_both_families_unless_disabled),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
