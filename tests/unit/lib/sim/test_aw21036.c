/* The AW21036 (V1.6) and AW21024 (V1.5). */
#include "unit/lib/sim/sim_test.h"

static void start(const char *part, uint32_t rext_ohms)
{
	plug(part, 0x34, rext_ohms);
	SEND(0x00, 0x01);
	pass_time(200);
	SEND(0x6e, 0xff);
	SEND(0x4a, 0xff, 0xff, 0xff, 0xff);
}

static void light_first_pin(void)
{
	SEND(0x01, 0x80);
	SEND(0x49, 0x00);
}

/* Pins 1-3 between 0 and 200: rise 1.04 s, on 0.13 s, fall 0.26 s, off 0.04 s. */
static void breathe(uint8_t ends, uint8_t repeats)
{
	SEND(0xa1, 0x00, 0x61, 0x20, ends, repeats, 200, 0, 0, 0, 0, 0x01, 0x10);
	SEND(0xa0, 0x07, 0x01);
}

TEST(powers_on_with_the_documented_values)
{
	plug("aw21036", 0x34, 0);
	assert_int_equal(get(0x7f), 0x18);
	assert_int_equal(get(0x7e), 0xa8);
	assert_int_equal(get(0x92), 0xff);
	assert_int_equal(peek(0x79), 0x10);
	assert_int_equal(get(0x79), 0x10);
	assert_int_equal(get(0x79), 0x00);
}

TEST(current_follows_the_formula)
{
	start("aw21036", 0);
	SEND(0x01, 0xff, 0x40);
	assert_ma(1, 0);
	SEND(0x49, 0x00);
	assert_ma(1, 20.0 * 255 / 256);
	plug("aw21036", 0x34, 2000);
	assert_near(pin(1).on_ma, 40);
	SEND(0x6e, 51);
	SEND(0x91, 85);
	SEND(0x4b, 153);
	assert_ma(2, 40.0 / 5 / 3 * 0.6 / 4);
	assert_near(pin(3).on_ma, 0);
}

TEST(rgb_group_and_forced_modes_choose_the_level)
{
	start("aw21036", 0);
	SEND(0x01, 10, 20);
	SEND(0x49, 0x00);
	SEND(0x7a, 0x01);
	assert_level(3, 10);
	assert_level(4, 20);

	SEND(0xa7, 64, 255, 51, 0, 0x00, 0x08);
	assert_ma(34, 5);
	assert_ma(35, 1);
	SEND(0xac, 0x18);
	assert_ma(34, 0);

	SEND(0x78, 0x40);
	assert_level(12, 0);
	assert_level(13, 256);
	assert_level(25, 0);
}

TEST(a_glitch_within_one_write_is_recorded)
{
	start("aw21036", 0);
	SEND(0x6d, 0);
	SEND(0x24, 0x80);
	SEND(0x49, 0x00);
	clear_records();
	SEND(0x6d, 0xff, 51);
	assert_ma(36, 2);
	assert_near(pin(36).peak_ma, 10);
	assert_near(pin(36).peak_on_ma, 20);
	assert_near(pin(36).trough_ma, 0);
}

TEST(a_pattern_breathes_and_ends)
{
	start("aw21036", 0);
	breathe(0x00, 2);
	pass_time(520 * MS);
	assert_level(1, 100);
	assert_level(4, 0);
	pass_time(780 * MS);
	assert_level(1, 100);
	pass_time((1470 + 130) * MS - 1);
	assert_int_equal(get(0xa1), 0x03);
	pass_time(1);
	assert_int_equal(get(0xa1), 0x05);
	assert_int_equal(get(0xa1), 0x01);
	assert_level(1, 0);
	assert_near(pin(1).peak_ma, 20.0 * 200 / 256);
}

TEST(a_pattern_can_start_falling_and_end_lit)
{
	start("aw21036", 0);
	breathe(0x6f, 0xff);
	assert_level(1, 200);
	pass_time((4094 * 1470 + 1340) * MS - 1);
	assert_int_equal(peek(0xa1), 0x03);
	pass_time(1);
	assert_int_equal(peek(0xa1), 0x05);
	pass_time(HOUR);
	assert_level(1, 200);
	SEND(0xa1, 0x01);
	assert_int_equal(peek(0xa1), 0x05);
	SEND(0xa0, 0x00);
	assert_int_equal(peek(0xa1), 0x01);
}

TEST(a_long_wait_adds_no_repeat)
{
	start("aw21036", 0);
	breathe(0x00, 10);
	pass_time((10 * 1470 + 500) * MS);
	assert_level(1, 0);
	assert_int_equal(peek(0xa1), 0x05);
}

TEST(an_endless_pattern_keeps_its_phase_for_years)
{
	start("aw21036", 0);
	breathe(0x00, 0);
	pass_time(1470 * MS * 100000000 + 260 * MS);
	assert_level(1, 50);
}

TEST(manual_mode_follows_the_switch)
{
	start("aw21036", 0);
	SEND(0xa2, 0x60, 0x20, 0, 0, 210, 10, 0, 0, 0, 0x01, 0x10);
	SEND(0xa0, 0x0d);
	pass_time(520 * MS);
	assert_level(1, 110);
	SEND(0xa0, 0x09);
	assert_level(1, 210);
	SEND(0xa0, 0x05);
	pass_time(195 * MS);
	assert_level(1, 60);
}

TEST(power_save_watches_only_br)
{
	start("aw21036", 0);
	SEND(0xa7, 128, 255, 0, 0, 0x01);
	SEND(0x00, 0x81);
	pass_time(31 * MS);
	assert_ma(1, 10);
	pass_time(2 * MS);
	assert_ma(1, 0);
	assert_violation("power-save");
	SEND(0x10, 1);
	assert_ma(1, 10);

	SEND(0x10, 0);
	breathe(0x00, 0);
	pass_time(1100 * MS);
	assert_level(1, 200);
}

TEST(detection_finds_open_and_unwired_pins)
{
	uint8_t results[5];

	start("aw21036", 0);
	inject(SIM_LED_OPEN, 14);
	for (int unwired = 28; unwired <= 36; unwired++)
		inject(SIM_LED_OPEN, unwired);
	for (uint8_t reg = 0x4a; reg <= 0x6d; reg++)
		SEND(reg, 0xff);
	SEND(0x6e, 13);
	SEND(0x78, 0xe0);
	pass_time(2 * MS);
	SEND(0x71, 0x03);
	pass_time(2 * MS);
	fetch(0x72, results, 5);
	assert_memory_equal(results, "\x00\x20\x00\xf8\x0f", 5);
	assert_ma(14, 0);

	SEND(0x71, 0x02);
	pass_time(2 * MS);
	fetch(0x72, results, 5);
	assert_memory_equal(results, "\0\0\0\0\0", 5);
	inject(SIM_LED_SHORT, 2);
	assert_int_equal(get(0x72), 0x02);
}

TEST(careless_detection_is_reported)
{
	start("aw21024", 0);
	SEND(0x71, 0x03);
	assert_violation("without forced duty");
	SEND(0x71, 0x00);
	SEND(0x78, 0x60);
	SEND(0x71, 0x03);
	assert_violation("within 2 ms of forcing");
	get(0x72);
	assert_violation("results read within 2 ms");
	pass_time(2 * MS);
	SEND(0x71, 0x02);
	assert_violation("over 5 mA");
	SEND(0x00, 0x81);
	SEND(0x71, 0x03);
	assert_violation("power-save on");
	SEND(0x78, 0x20);
	assert_violation("without forced duty");
}

TEST(heat_rolls_off_and_then_shuts_down)
{
	start("aw21036", 0);
	light_first_pin();
	SEND(0x77, 0x82);
	inject(SIM_TEMPERATURE, 99);
	assert_ma(1, 10);
	inject(SIM_TEMPERATURE, 100);
	assert_ma(1, 5.5);
	inject(SIM_TEMPERATURE, 150);
	inject(SIM_TEMPERATURE, 130);
	SEND(0x00, 0x01);
	pass_time(200);
	assert_int_equal(get(0x00), 0x00);
	inject(SIM_TEMPERATURE, 25);
	assert_ma(1, 0);
	assert_int_equal(get(0x77), 0x92);
	assert_int_equal(get(0x77), 0x82);

	SEND(0x77, 0x08);
	SEND(0x00, 0x01);
	inject(SIM_TEMPERATURE, 155);
	assert_ma(1, 10);
	assert_int_equal(peek(0x77), 0x38);
}

TEST(a_dip_clears_chipen_unless_told_not_to)
{
	start("aw21036", 0);
	get(0x79);
	SEND(0x79, 0x01);
	inject(SIM_VOLTAGE_DIP, 0);
	assert_int_equal(get(0x79), 0x01);
	SEND(0x79, 0x02);
	inject(SIM_VOLTAGE_DIP, 0);
	assert_int_equal(get(0x00), 0x01);
	SEND(0x79, 0x00);
	inject(SIM_VOLTAGE_DIP, 0);
	assert_int_equal(get(0x00), 0x00);
	assert_int_equal(get(0x79), 0x20);
}

TEST(too_small_a_resistor_shows_in_uvcr)
{
	plug("aw21036", 0x34, 1000);
	assert_int_equal(get(0x79), 0x10);
	SEND(0x79, 0x08);
	assert_int_equal(get(0x79), 0x48);
}

TEST(en_low_darkens_one_part_and_resets_the_other)
{
	start("aw21036", 0);
	light_first_pin();
	inject(SIM_ENABLE_PIN, 0);
	assert_int_equal(get(0x01), 0x80);
	assert_ma(1, 0);
	inject(SIM_ENABLE_PIN, 1);
	assert_ma(1, 10);

	start("aw21024", 0);
	inject(SIM_ENABLE_PIN, 0);
	assert_int_equal(probe(), -ENXIO);
	inject(SIM_ENABLE_PIN, 1);
	assert_int_equal(TRY_SEND(0x6e, 1), -ENXIO);
	assert_violation("enable pin");
	pass_time(2 * MS);
	assert_int_equal(get(0x6e), 0);
}

TEST(haste_is_reported)
{
	plug("aw21036", 0x34, 0);
	SEND(0x6e, 5);
	SEND(0x7f, 0x00);
	pass_time(1999);
	assert_int_equal(TRY_SEND(0x00, 0x01), -ENXIO);
	assert_violation("after a reset");
	pass_time(1);
	assert_int_equal(get(0x6e), 0);
	SEND(0x00, 0x01);
	pass_time(199);
	SEND(0x6e, 5);
	assert_violation("after CHIPEN");
	pass_time(1);
	SEND(0x00, 0x00);
	SEND(0x00, 0x01, 0x10);
	assert_violation("sets CHIPEN");
}

TEST(bad_accesses_are_reported)
{
	plug("aw21024", 0x34, 0);
	SEND(0x18, 1, 1);
	assert_violation("aw21024@0x34: a write to undefined register 0x19");
	SEND(0x7e, 0xa8);
	assert_violation("read-only register");
	get(0x75);
	assert_violation("read of undefined");
	get(0x49);
	assert_violation("write-only");
	SEND(0x78, 0x80);
	assert_violation("reserved bits");
	SEND(0x79, 0x10);
	assert_violation("read-only bits");
	SEND(0x49, 0x01);
	assert_violation("UPDATE");
	SEND(0x7f, 0x18);
	assert_violation("RESET");
}

TEST(probes_are_harmless)
{
	uint8_t byte;

	plug("aw21036", 0x34, 0);
	assert_int_equal(probe(), 0);
	SEND(0x30);
	get(0x7f);
	assert_int_equal(sim_read(fixture.bus, 0x34, &byte, 1, fixture.now_us), 0);
	assert_int_equal(sim_violation_count(fixture.bus), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(powers_on_with_the_documented_values),
		ON_FIXTURE(current_follows_the_formula),
		ON_FIXTURE(rgb_group_and_forced_modes_choose_the_level),
		ON_FIXTURE(a_glitch_within_one_write_is_recorded),
		ON_FIXTURE(a_pattern_breathes_and_ends),
		ON_FIXTURE(a_pattern_can_start_falling_and_end_lit),
		ON_FIXTURE(a_long_wait_adds_no_repeat),
		ON_FIXTURE(an_endless_pattern_keeps_its_phase_for_years),
		ON_FIXTURE(manual_mode_follows_the_switch),
		ON_FIXTURE(power_save_watches_only_br),
		ON_FIXTURE(detection_finds_open_and_unwired_pins),
		ON_FIXTURE(careless_detection_is_reported),
		ON_FIXTURE(heat_rolls_off_and_then_shuts_down),
		ON_FIXTURE(a_dip_clears_chipen_unless_told_not_to),
		ON_FIXTURE(too_small_a_resistor_shows_in_uvcr),
		ON_FIXTURE(en_low_darkens_one_part_and_resets_the_other),
		ON_FIXTURE(haste_is_reported),
		ON_FIXTURE(bad_accesses_are_reported),
		ON_FIXTURE(probes_are_harmless),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
