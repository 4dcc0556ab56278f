/* Standby, reset, diagnosis and the status flags. */
#include <string.h>

#include "unit/lib/functions_test.h"

static void sleep_keeps_the_levels_and_reset_forgets_them(void **state)
{
	static const uint8_t enable[] = {0x00, 0x00, 0x20, 0x01, 0x00};
	static const char *const reset[] = {"7f:00", "7f:00", "70:00", "00:55,aa", "ff:00"};
	struct bench *bench = *state;

	for (size_t chip = 0; chip < 5; chip++) {
		bench_start(bench, bench_chips[chip], "current=7mA");
		bench_show(bench, 1, BYTE_LEVEL(128));

		const double lit = bench_average_ma(bench, 1);

		assert_done(bench, chipctl_sleep(bench_reopen(bench, "")));
		assert_int_equal(bench_peek(bench, enable[chip]) & 1, 0);
		assert_dark(bench, 1);
		assert_done(bench, chipctl_wake(bench_reopen(bench, "")));
		assert_near(bench_average_ma(bench, 1), lit, 1e-6);
		assert_near(bench_pin(bench, 1).peak_ma, lit, 1e-6);

		bench_clear(bench);
		assert_done(bench, chipctl_reset(bench->device));
		assert_string_equal(bench->writes, reset[chip]);
		bench_reopen(bench, "");
		bench_show(bench, 2, BYTE_LEVEL(128));
		assert_dark(bench, 1);
		assert_near(bench_average_ma(bench, 2), lit, 1e-6);
	}
}

static void a_sleeping_chip_is_reset_without_a_flash(void **state)
{
	struct bench *bench = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		bench_start(bench, bench_chips[chip], "");
		bench_show(bench, 1, FULL);
		assert_done(bench, chipctl_sleep(bench->device));
		bench_clear(bench);
		assert_done(bench, chipctl_reset(bench->device));
		assert_int_equal(bench_peek(bench, chip < 2 ? 0x01 : 0x21), 0);
		assert_near(bench_pin(bench, 1).peak_ma, 0, 1e-9);
	}
}

static void diagnosis_finds_each_pin_at_1_ma_in_every_mode(void **state)
{
	static const char *const modes[] = {
		"current=20mA,dimming=fine",
		"power-save=on,rgb-mode=on",
		"group=1-6,group-color=100%/0%/0%,manual-pattern=max",
		"force-duty=1-12,channel-current=2:0mA,pwm-frequency=122Hz",
	};
	struct bench *bench = *state;

	for (unsigned run = 0; run < 4 * AW210XX_CHIPS; run++) {
		struct chipctl_device *device =
			bench_start(bench, bench_chips[run / 4], modes[run % 4]);
		const unsigned count = chipctl_channel_count(device);

		bench_show(bench, 1, BYTE_LEVEL(200));

		const double lit = bench_average_ma(bench, 1);

		for (unsigned pin = 2; pin < count; pin++) {
			uint64_t open = 0;
			uint64_t shorted = 0;

			bench_inject(bench, SIM_LED_GOOD, (int)pin - 1);
			bench_inject(bench, SIM_LED_OPEN, (int)pin);
			bench_inject(bench, SIM_LED_SHORT, (int)pin + 1);
			assert_done(bench, chipctl_diagnose(device, &open, &shorted));
			assert_int_equal(open, CHIPCTL_CHANNEL(pin));
			assert_int_equal(shorted, CHIPCTL_CHANNEL(pin + 1));
		}
		assert_near(bench_average_ma(bench, 1), lit, 1e-6);
		assert_near(bench_pin(bench, 1).peak_ma, lit, 1e-6);
		for (unsigned pin = 2; pin <= count; pin++) {
			assert_near(bench_pin(bench, pin).peak_ma, 0.95, 0.05);
			assert_dark(bench, pin);
		}
	}
}

static void diagnosis_restores_a_pattern_and_a_sleep(void **state)
{
	struct bench *bench = *state;
	uint64_t found = 0;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		struct chipctl_device *device = bench_start(bench, bench_chips[chip], "");

		set_levels(bench, FIRST_PIXEL, FULL);
		run_pattern(bench, FIRST_PIXEL, 260, 260, 260, 260, 0);
		assert_done(bench, chipctl_diagnose(device, &found, &found));
		assert_true(cycles(bench, 1));
		assert_done(bench, chipctl_sleep(device));
		bench_clear(bench);
		assert_done(bench, chipctl_diagnose(device, &found, &found));
		assert_true(flags_of(bench) & CHIPCTL_FLAG_STANDBY);
		assert_true(bench_peak_ma(bench) <= 1);
	}
}

/* The result is right or it is a failure, and either way the picture is back. */
static void check_upset_diagnosis(struct bench *bench, bool power_fails)
{
	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		for (unsigned upset = 1; upset == 1 || bench->transfers >= upset; upset++) {
			uint64_t open = 0;
			uint64_t shorted = 0;

			bench_start(bench, bench_chips[chip], "current=8mA");
			bench_show(bench, 1, FULL);
			bench_inject(bench, SIM_LED_OPEN, 5);
			bench_inject(bench, SIM_LED_SHORT, 6);
			bench_clear(bench);
			*(power_fails ? &bench->lose_power_after : &bench->fail_at) = upset;

			const int result = chipctl_diagnose(bench->device, &open, &shorted);

			assert_int_equal(open | shorted, result == 0 ? 0x30 : 0);
			assert_true(bench_pin(bench, 2).peak_ma <= 1);
			assert_dark(bench, 2);
			if (result < 0 || !power_fails)
				assert_ma(bench, 1, 8);
			/* A chip that has just been reset cannot know what the writes were for. */
			if (power_fails)
				sim_clear_records(bench->sim, bench->now);
		}
	}
}

static void diagnosis_survives_any_failed_transfer(void **state)
{
	check_upset_diagnosis(*state, false);
}

static void diagnosis_never_calls_leds_good_that_it_lost_power_over(void **state)
{
	check_upset_diagnosis(*state, true);
}

static void diagnosis_fails_on_a_chip_that_heat_has_stopped(void **state)
{
	struct bench *bench = *state;
	struct chipctl_device *device = bench_start(bench, "aw21036", "");
	uint64_t found = 0;

	bench_inject(bench, SIM_TEMPERATURE, 170);
	assert_true(chipctl_diagnose(device, &found, &found) < 0);
	assert_non_null(strstr(chipctl_error(device), "status"));
}

static void a_flag_that_was_read_away_waits_for_status(void **state)
{
	struct bench *bench = *state;
	uint16_t value = 0;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		bench_start(bench, bench_chips[chip], "");
		bench_show(bench, 1, FULL);
		bench_inject(bench, SIM_VOLTAGE_DIP, 0);
		bench_inject(bench, SIM_TEMPERATURE, 170);
		bench_inject(bench, SIM_TEMPERATURE, 25);
		assert_done(bench, chipctl_read_register(bench->device, "UVCR.UVST", &value));
		assert_int_equal(value, 1);
		assert_done(bench, chipctl_write_register(bench->device, "OTCR.TRTH", 1));
		assert_done(bench, chipctl_reset(bench_reopen(bench, "")));
		bench_reopen(bench, "");
		bench_show(bench, 1, FULL);
		assert_int_equal(flags_of(bench), CHIPCTL_FLAG_POWER_ON |
							  CHIPCTL_FLAG_UNDER_VOLTAGE |
							  CHIPCTL_FLAG_OVER_TEMPERATURE);
		bench_reopen(bench, "");
		assert_int_equal(flags_of(bench), 0);
	}
}

static void a_status_that_fails_midway_loses_no_flag_that_it_had_read(void **state)
{
	struct bench *bench = *state;
	unsigned flags = 0;

	bench_start(bench, "aw21036", "");
	bench_show(bench, 1, FULL);
	bench_inject(bench, SIM_VOLTAGE_DIP, 0);
	bench_clear(bench);
	/* GCR, OTCR and UVCR have been read by then. */
	bench->fail_at = 4;
	assert_true(chipctl_status(bench->device, &flags) < 0);
	assert_true(flags_of(bench) & CHIPCTL_FLAG_UNDER_VOLTAGE);
}

static void the_identity_is_the_datasheets(void **state)
{
	static const char *const ids[] = {"0x18", "0x18", "0x02", "0xb223", ""};
	struct bench *bench = *state;
	struct chipctl_identity identity = {0};

	for (size_t chip = 0; chip < 5; chip++) {
		assert_done(bench,
			    chipctl_identity(bench_start(bench, bench_chips[chip], ""), &identity));
		assert_string_equal(identity.id, ids[chip]);
		assert_string_equal(identity.version, chip < 2 ? "0xa8" : "");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(sleep_keeps_the_levels_and_reset_forgets_them),
		BENCH_TEST(a_sleeping_chip_is_reset_without_a_flash),
		BENCH_TEST(diagnosis_finds_each_pin_at_1_ma_in_every_mode),
		BENCH_TEST(diagnosis_restores_a_pattern_and_a_sleep),
		BENCH_TEST(diagnosis_survives_any_failed_transfer),
		BENCH_TEST(diagnosis_never_calls_leds_good_that_it_lost_power_over),
		BENCH_TEST(diagnosis_fails_on_a_chip_that_heat_has_stopped),
		BENCH_TEST(a_flag_that_was_read_away_waits_for_status),
		BENCH_TEST(a_status_that_fails_midway_loses_no_flag_that_it_had_read),
		BENCH_TEST(the_identity_is_the_datasheets),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
