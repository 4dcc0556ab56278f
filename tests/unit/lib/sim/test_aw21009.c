/* What the AW21009 and AW21012 do otherwise than the AW21018, and parts with another ID. */
#include "unit/lib/sim/sim_test.h"

static const struct part {
	const char *name;
	uint8_t pins, id, last_br, last_sl, groups;
} parts[] = {
	{"aw21009", 9, 0x12, 0x32, 0x4e, 0x07},
	{"aw21012", 12, 0x22, 0x38, 0x51, 0x0f},
};
#define PART_COUNT (sizeof(parts) / sizeof(parts[0]))

static void start(const struct part *part)
{
	plug(part->name, 0x20, 0);
	SEND(0x20, 0x07);
	pass_time(200);
	SEND(0x58, 0xff);
	for (uint8_t reg = 0x46; reg <= part->last_sl; reg++)
		SEND(reg, 0xff);
}

TEST(the_last_pin_lights_and_the_id_outlasts_a_reset)
{
	struct sim_pin pins[SIM_MAX_PINS];

	for (const struct part *part = parts; part < parts + PART_COUNT; part++) {
		start(part);
		assert_int_equal(sim_pins(fixture.bus, 0x20, pins, fixture.now_us), part->pins);
		SEND((uint8_t)(part->last_br - 1), 0x80, 0x09);
		assert_ma(part->pins, 0);
		SEND(0x45, 0x00);
		assert_ma(part->pins, 40.0 * 0x980 / 4096);
		SEND(0x70, 0x00);
		pass_time(2 * MS);
		assert_ma(part->pins, 0);
		assert_int_equal(get(0x70), part->id);
	}
}

TEST(registers_and_bits_of_missing_pins_are_reported)
{
	for (const struct part *part = parts; part < parts + PART_COUNT; part++) {
		start(part);
		SEND(part->last_br, 0, 0);
		assert_violation("a write to undefined register");
		SEND(part->last_sl, 0, 0);
		assert_violation("a write to undefined register");
		get(0x5d);
		assert_violation("a read of undefined register 0x5d");
		SEND(0x5f, 0x80);
		assert_violation("reserved bits of register 0x5f");
		SEND(0x59, 0x80 | part->groups);
		assert_int_equal(sim_violation_count(fixture.bus), 0);
		SEND(0x59, (uint8_t)(part->groups + 1));
		assert_violation("reserved bits of register 0x59");
		SEND(0x8b, (uint8_t)(part->groups + 1));
		assert_violation("reserved bits of register 0x8b");
	}
}

TEST(the_group_reaches_the_last_pin)
{
	for (const struct part *part = parts; part < parts + PART_COUNT; part++) {
		start(part);
		SEND(0x86, 0x08, 0x00);
		SEND(0x8b, 0x40 | part->groups);
		assert_ma(1, 20);
		assert_ma(part->pins, 20);
	}
}

TEST(detection_needs_both_forced_bits_and_fills_two_bytes)
{
	uint8_t results[2];

	for (const struct part *part = parts; part < parts + PART_COUNT; part++) {
		start(part);
		inject(SIM_LED_OPEN, 2);
		inject(SIM_LED_OPEN, part->pins);
		SEND(0x58, 6);
		SEND(0x5f, 0x20);
		assert_level(6, 256);
		assert_level(7, 0);
		SEND(0x5a, 0x03);
		assert_violation("without forced duty");
		SEND(0x5a, 0x00);
		SEND(0x5f, 0x60);
		assert_level(part->pins, 256);
		pass_time(2 * MS);
		SEND(0x5a, 0x03);
		pass_time(2 * MS);
		fetch(0x5b, results, 2);
		assert_int_equal(results[1] << 8 | results[0], 1 << (part->pins - 1) | 0x02);
	}
}

TEST(another_identity_lasts_until_the_part_changes)
{
	plug("aw21024", 0x30, 0);
	inject(SIM_OTHER_VERSION, 0x00);
	assert_int_equal(get(0x7e), 0x00);
	assert_int_equal(get(0x7f), 0x18);
	inject(SIM_OTHER_ID, 0x19);
	SEND(0x7f, 0x00);
	inject(SIM_POWER_LOSS, 0);
	assert_int_equal(get(0x7e), 0x00);
	assert_int_equal(get(0x7f), 0x19);

	plug("aw21018", 0x30, 0);
	assert_int_equal(get(0x70), 0x02);
	inject(SIM_OTHER_ID, 0x32);
	assert_int_equal(get(0x70), 0x32);
}

TEST(an_identity_that_the_part_cannot_have_is_refused)
{
	plug("aw21009", 0x20, 0);
	assert_int_equal(sim_alter(fixture.bus, 0x20, SIM_OTHER_VERSION, 1, SECOND), -EINVAL);
	assert_int_equal(sim_alter(fixture.bus, 0x20, SIM_OTHER_ID, 256, SECOND), -EINVAL);
	assert_int_equal(sim_alter(fixture.bus, 0x20, SIM_OTHER_ID, -1, SECOND), -EINVAL);
	assert_int_equal(get(0x70), 0x12);
	plug("aw9120", 0x2c, 0);
	assert_int_equal(sim_alter(fixture.bus, 0x2c, SIM_OTHER_ID, 1, SECOND), -EINVAL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(the_last_pin_lights_and_the_id_outlasts_a_reset),
		ON_FIXTURE(registers_and_bits_of_missing_pins_are_reported),
		ON_FIXTURE(the_group_reaches_the_last_pin),
		ON_FIXTURE(detection_needs_both_forced_bits_and_fills_two_bytes),
		ON_FIXTURE(another_identity_lasts_until_the_part_changes),
		ON_FIXTURE(an_identity_that_the_part_cannot_have_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
