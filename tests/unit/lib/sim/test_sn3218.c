/* The SN3218 and IS31FL3218, and the EEPROM that can be at their address. */
#include "unit/lib/sim/sim_test.h"

#define USUAL_MA (76 / 3.3)

static void light_first_pin(const char *part, uint32_t rext_ohms)
{
	plug(part, 0x54, rext_ohms);
	SEND(0x00, 0x01, 128);
	SEND(0x13, 0x3f, 0x3f, 0x3f, 0xff);
}

TEST(one_block_carries_a_frame_and_its_latch)
{
	plug("sn3218", 0x54, 0);
	SEND(0x00, 0x01, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 0x3f, 0x3f,
	     0x3f, 0x00);
	for (int number = 1; number <= 18; number++)
		assert_ma(number, USUAL_MA * number / 256);
	SEND(0x13, 0x3e, 0x3d, 0x1f, 0x00);
	for (int number = 1; number <= 18; number++)
		assert_level(number, number == 1 || number == 8 || number == 18 ? 0 : number);
}

TEST(the_resistor_alone_sets_the_current)
{
	light_first_pin("is31fl3218", 0);
	assert_near(pin(1).on_ma, USUAL_MA);
	light_first_pin("sn3218", 2000);
	assert_near(pin(1).on_ma, 38);
	assert_int_equal(sim_violation_count(fixture.bus), 0);
	light_first_pin("sn3218", 1000);
	assert_near(pin(1).on_ma, 76);
	assert_violation("over 38 mA");
}

TEST(levels_and_enables_wait_for_the_latch)
{
	light_first_pin("sn3218", 0);
	SEND(0x01, 64);
	SEND(0x13, 0x00);
	SEND(0x00, 0x01);
	assert_level(1, 128);
	SEND(0x13, 0x01);
	SEND(0x16, 0x5a);
	assert_level(1, 64);
}

TEST(shutdown_and_sdb_keep_the_registers)
{
	light_first_pin("sn3218", 0);
	SEND(0x00, 0x00);
	assert_ma(1, 0);
	SEND(0x00, 0x01);
	assert_level(1, 128);
	inject(SIM_ENABLE_PIN, 0);
	SEND(0x01, 64);
	SEND(0x16, 0x00);
	assert_ma(1, 0);
	inject(SIM_ENABLE_PIN, 1);
	assert_level(1, 64);
}

TEST(after_a_power_loss_the_pins_need_enabling)
{
	light_first_pin("sn3218", 0);
	inject(SIM_POWER_LOSS, 0);
	SEND(0x00, 0x01, 128);
	SEND(0x16, 0x00);
	assert_ma(1, 0);
}

TEST(a_block_that_is_too_long_flashes_and_resets)
{
	light_first_pin("sn3218", 0);
	SEND(0x12, 64, 0x3f, 0x3f, 0x3f, 0x00, 0xff);
	assert_near(pin(18).peak_ma, USUAL_MA / 4);
	assert_ma(18, 0);
	assert_int_equal(peek(0x00), 0);
	assert_int_equal(peek(0x12), 0);
}

TEST(bad_accesses_are_reported)
{
	uint8_t byte;

	plug("sn3218", 0x54, 0);
	assert_int_equal(probe(), 0);
	assert_int_equal(sim_read(fixture.bus, 0x54, &byte, 1, fixture.now_us), -ENXIO);
	SEND(0x17, 0x00, 0x00);
	assert_violation("undefined register 0x18");
	SEND(0x00, 0x02);
	assert_violation("reserved bits");
	SEND(0x13, 0x40);
	assert_violation("reserved bits");
	assert_int_equal(peek(0x18), -EINVAL);
}

TEST(an_eeprom_may_be_read_and_reports_every_write)
{
	uint8_t bytes[2];

	plug("24c02", 0x54, 0);
	assert_int_equal(sim_read(fixture.bus, 0x54, bytes, 2, fixture.now_us), 0);
	assert_memory_equal(bytes, "\xff\xff", 2);
	assert_int_equal(sim_violation_count(fixture.bus), 0);
	assert_int_equal(probe(), 0);
	assert_violation("a write of no bytes");
	SEND(0x17, 0x00, 0x12, 0x34);
	assert_violation("overwrites");

	inject(SIM_POWER_LOSS, 0);
	assert_int_equal(peek(0x17), 0x00);
	assert_int_equal(peek(0x18), 0xff);
	fetch(0x10, bytes, 2);
	assert_memory_equal(bytes, "\x12\x34", 2);
	assert_violation("a write of an offset");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(one_block_carries_a_frame_and_its_latch),
		ON_FIXTURE(the_resistor_alone_sets_the_current),
		ON_FIXTURE(levels_and_enables_wait_for_the_latch),
		ON_FIXTURE(shutdown_and_sdb_keep_the_registers),
		ON_FIXTURE(after_a_power_loss_the_pins_need_enabling),
		ON_FIXTURE(a_block_that_is_too_long_flashes_and_resets),
		ON_FIXTURE(bad_accesses_are_reported),
		ON_FIXTURE(an_eeprom_may_be_read_and_reports_every_write),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
