/* The IS31FL3196A (revision D). */
#include "unit/lib/sim/sim_test.h"

static void start(void)
{
	plug("is31fl3196a", 0x64, 0);
	SEND(0x00, 0x01);
}

static void breathe(uint8_t t0, uint8_t t1_to_t3, uint8_t t4)
{
	SEND(0x03, 0x10);
	SEND(0x11, t0);
	SEND(0x1a, t1_to_t3);
	SEND(0x1d, t4);
	SEND(0x07, 200);
	SEND(0x10, 0x00);
	SEND(0x26, 0x00);
}

TEST(current_follows_the_formula)
{
	static const double ma_by_code[] = {20, 15, 10, 5, 40, 35, 30, 25};

	start();
	SEND(0x0c, 0xb5);
	assert_ma(6, 0);
	SEND(0x10, 0x00);
	assert_ma(6, 20.0 * (1 + 4 + 16 + 32 + 128) / 256);
	for (uint8_t code = 0; code < 8; code++) {
		SEND(0x04, (uint8_t)(code << 4));
		assert_near(pin(6).on_ma, ma_by_code[code]);
	}
	SEND(0x01, 0x37);
	assert_level(6, 0xb5);
	SEND(0x10, 0x00);
	assert_ma(6, 0);
}

TEST(breathing_takes_the_longest_documented_times)
{
	const uint64_t cycle_us = (4160 + 16640 + 8320 + 31200) * MS;

	start();
	breathe(0x3f, 0xf4, 0x3f);
	pass_time(31200 * MS);
	assert_near(pin(1).peak_ma, 0);
	pass_time(2080 * MS);
	assert_level(1, 100);
	pass_time((2080 + 16640) * MS);
	assert_level(1, 200);
	pass_time(2080 * MS);
	assert_level(1, 150);
	pass_time(100000 * cycle_us + 4160 * MS);
	assert_level(1, 50);
}

TEST(times_wait_for_their_own_update)
{
	start();
	breathe(0, 0x00, 0);
	SEND(0x1a, 0x01);
	SEND(0x10, 0x00);
	pass_time(130 * MS);
	assert_level(1, 100);
	SEND(0x26, 0x00);
	pass_time(130 * MS);
	assert_level(1, 50);
}

TEST(rise_codes_blink_or_turn_breathing_off)
{
	start();
	breathe(0, 0x17, 0x01);
	pass_time(100);
	assert_level(1, 200);
	pass_time(260 * MS + 100);
	assert_level(1, 0);
	breathe(0, 0x05, 0x01);
	assert_level(1, 200);
}

TEST(hold_stays_lit_and_then_dark)
{
	start();
	SEND(0x05, 0x10);
	breathe(0, 0x00, 0);
	pass_time(HOUR);
	assert_level(1, 200);
	SEND(0x05, 0x11);
	pass_time(65 * MS);
	assert_level(1, 150);
	pass_time(195 * MS);
	clear_records();
	pass_time(HOUR);
	assert_near(pin(1).peak_ma, 0);
}

TEST(latching_before_the_mode_flashes)
{
	start();
	SEND(0x0a, 128);
	SEND(0x10, 0x00);
	SEND(0x03, 0x20);
	assert_ma(4, 0);
	assert_near(pin(4).peak_ma, 10);
}

TEST(shutdown_keeps_registers_but_stops_breathing)
{
	start();
	breathe(0, 0x00, 0);
	inject(SIM_ENABLE_PIN, 0);
	SEND(0x0a, 128);
	SEND(0x10, 0x00);
	assert_ma(4, 0);
	inject(SIM_ENABLE_PIN, 1);
	pass_time(130 * MS);
	assert_ma(4, 10);
	assert_ma(1, 0);
	SEND(0x26, 0x00);
	pass_time(130 * MS);
	assert_level(1, 100);
	SEND(0x00, 0x00);
	assert_ma(4, 0);
	SEND(0xff, 0x00);
	assert_int_equal(peek(0x0a), 0);
	assert_int_equal(peek(0x01), 0x77);
}

TEST(audio_counts_as_full_level_and_heat_as_dark)
{
	start();
	SEND(0x03, 0x04);
	assert_level(5, 255);
	inject(SIM_TEMPERATURE, 150);
	assert_level(5, 0);
}

TEST(bad_accesses_are_reported)
{
	uint8_t byte;

	start();
	assert_int_equal(probe(), 0);
	assert_int_equal(sim_read(fixture.bus, 0x64, &byte, 1, fixture.now_us), -ENXIO);
	assert_violation("a read");
	SEND(0x07, 1, 2);
	assert_violation("instead of one");
	assert_int_equal(peek(0x08), 0);
	SEND(0x02, 0x00);
	assert_violation("undefined register");
	SEND(0x01, 0x08);
	assert_violation("reserved bits");
	SEND(0x10, 0x01);
	assert_violation("only 0");
	SEND(0x06, 0x16);
	assert_violation("undefined output");
	SEND(0x04, 0x80);
	SEND(0x06, 0x10);
	assert_violation("slave");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		ON_FIXTURE(current_follows_the_formula),
		ON_FIXTURE(breathing_takes_the_longest_documented_times),
		ON_FIXTURE(times_wait_for_their_own_update),
		ON_FIXTURE(rise_codes_blink_or_turn_breathing_off),
		ON_FIXTURE(hold_stays_lit_and_then_dark),
		ON_FIXTURE(latching_before_the_mode_flashes),
		ON_FIXTURE(shutdown_keeps_registers_but_stops_breathing),
		ON_FIXTURE(audio_counts_as_full_level_and_heat_as_dark),
		ON_FIXTURE(bad_accesses_are_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
