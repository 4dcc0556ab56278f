/* Standby, reset, diagnosis and the status flags. */
#include <string.h>

#include "unit/lib/functions_test.h"

static void sleep_keeps_the_levels_and_reset_forgets_them(void **state)
{
	static const uint8_t enable[] = {0x00, 0x00, 0x20, 0x20, 0x20, 0x01,
					 0x00, 0x00, 0x00, 0x00, 0x00};
	static const char *const reset[] = {"7f:00", "7f:00", "70:00", "70:00", "70:00", "00:55,aa",
					    "ff:00", "ff:00", "ff:00", "17:00", "17:00"};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		fixture_start_at(fixture, chip, 7);
		fixture_show(fixture, 1, BYTE_LEVEL(128));

		const double lit = fixture_average_ma(fixture, 1);

		assert_done(fixture, chipctl_sleep(fixture_reopen(fixture, "")));
		assert_int_equal(fixture_peek(fixture, enable[chip]) & 1, 0);
		assert_dark(fixture, 1);
		assert_done(fixture, chipctl_wake(fixture_reopen(fixture, "")));
		assert_near(fixture_average_ma(fixture, 1), lit, 1e-6);
		assert_near(fixture_pin(fixture, 1).peak_ma, lit, 1e-6);

		fixture_clear(fixture);
		assert_done(fixture, chipctl_reset(fixture->device));
		assert_string_equal(fixture->writes, reset[chip]);
		fixture_reopen(fixture, "");
		fixture_show(fixture, 2, BYTE_LEVEL(128));
		assert_dark(fixture, 1);
		assert_near(fixture_average_ma(fixture, 2), lit, 1e-6);
	}
}

static void an_open_handle_heals_a_chip_that_has_lost_power(void **state)
{
	struct fixture *fixture = *state;

	for (size_t run = 0; run < 2 * (size_t)ALL_CHIPS; run++) {
		fixture_start_at(fixture, run / 2, 7);
		fixture_show(fixture, 1, FULL);

		const double lit = fixture_average_ma(fixture, 1);

		if (run % 2)
			assert_done(fixture, chipctl_sleep(fixture->device));
		fixture_inject(fixture, SIM_POWER_LOSS, 0);
		fixture->now += 1000000;
		fixture_show(fixture, 2, FULL);
		assert_near(fixture_average_ma(fixture, 1), lit, 1e-6);
		assert_near(fixture_average_ma(fixture, 2), lit, 1e-6);
		assert_true(fixture_peak_ma(fixture) <= 7);
	}
}

static void looking_for_a_loss_of_power_disturbs_no_light(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		fixture_start_at(fixture, chip, 7);
		fixture_show(fixture, 1, FULL);
		fixture_clear(fixture);
		for (unsigned second = 0; second < 3; second++) {
			fixture->now += 1000000;
			fixture_show(fixture, 2, BYTE_LEVEL(100 + second));
		}
		assert_near(fixture_pin(fixture, 1).trough_ma, fixture_average_ma(fixture, 1),
			    1e-6);
	}
}

static void a_sleeping_chip_is_reset_without_a_flash(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		fixture_show(fixture, 1, FULL);
		assert_done(fixture, chipctl_sleep(fixture->device));
		fixture_clear(fixture);
		assert_done(fixture, chipctl_reset(fixture->device));
		assert_int_equal(fixture_peek(fixture, chip < CHIP_AW21018 ? 0x01 : 0x21), 0);
		assert_near(fixture_pin(fixture, 1).peak_ma, 0, 1e-9);
	}
}

static void diagnosis_finds_each_pin_at_1_ma_in_every_mode(void **state)
{
	static const char *const modes[] = {
		"current=20mA,dimming=fine",
		"power-save=on,rgb-mode=on",
		"group=1-6,group-color=100%/0%/0%,manual-pattern=max",
		"force-duty=1-12,channel-current=2:0mA,pwm-frequency=122Hz",
		/* In place of the last, on a chip that has no twelfth channel. */
		"force-duty=1-9,channel-current=2:0mA,pwm-frequency=122Hz",
	};
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < 4 * AW210XX_CHIPS; run++) {
		struct chipctl_device *device =
			fixture_start(fixture, fixture_chips[run / 4],
				      modes[run % 4 + (run == 4 * AW210XX_CHIPS - 1)]);
		const unsigned count = chipctl_channel_count(device);

		fixture_show(fixture, 1, BYTE_LEVEL(200));

		const double lit = fixture_average_ma(fixture, 1);

		for (unsigned pin = 2; pin < count; pin++) {
			uint64_t open = 0;
			uint64_t shorted = 0;

			fixture_inject(fixture, SIM_LED_GOOD, (int)pin - 1);
			fixture_inject(fixture, SIM_LED_OPEN, (int)pin);
			fixture_inject(fixture, SIM_LED_SHORT, (int)pin + 1);
			assert_done(fixture, chipctl_diagnose(device, &open, &shorted));
			assert_int_equal(open, CHIPCTL_CHANNEL(pin));
			assert_int_equal(shorted, CHIPCTL_CHANNEL(pin + 1));
		}
		assert_near(fixture_average_ma(fixture, 1), lit, 1e-6);
		assert_near(fixture_pin(fixture, 1).peak_ma, lit, 1e-6);
		for (unsigned pin = 2; pin <= count; pin++) {
			assert_near(fixture_pin(fixture, pin).peak_ma, 0.95, 0.05);
			assert_dark(fixture, pin);
		}
	}
}

static void diagnosis_restores_a_pattern_and_a_sleep(void **state)
{
	struct fixture *fixture = *state;
	uint64_t found = 0;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		struct chipctl_device *device = fixture_start(fixture, fixture_chips[chip], "");

		set_levels(fixture, FIRST_PIXEL, FULL);
		run_pattern(fixture, FIRST_PIXEL, 260, 260, 260, 260, 0);
		assert_done(fixture, chipctl_diagnose(device, &found, &found));
		assert_true(cycles(fixture, 1));
		assert_done(fixture, chipctl_sleep(device));
		fixture_clear(fixture);
		assert_done(fixture, chipctl_diagnose(device, &found, &found));
		assert_true(flags_of(fixture) & CHIPCTL_FLAG_STANDBY);
		assert_true(fixture_peak_ma(fixture) <= 1);
	}
}

/* The result is right or it is a failure, and either way the picture is back. */
static void check_upset_diagnosis(struct fixture *fixture, bool power_fails)
{
	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		for (unsigned upset = 1; upset == 1 || fixture->transfers >= upset; upset++) {
			uint64_t open = 0;
			uint64_t shorted = 0;

			fixture_start(fixture, fixture_chips[chip], "current=8mA");
			fixture_show(fixture, 1, FULL);
			fixture_inject(fixture, SIM_LED_OPEN, 5);
			fixture_inject(fixture, SIM_LED_SHORT, 6);
			fixture_clear(fixture);
			*(power_fails ? &fixture->lose_power_after : &fixture->fail_at) = upset;

			const int result = chipctl_diagnose(fixture->device, &open, &shorted);

			assert_int_equal(open | shorted, result == 0 ? 0x30 : 0);
			assert_true(fixture_pin(fixture, 2).peak_ma <= 1);
			assert_dark(fixture, 2);
			if (result < 0 || !power_fails)
				assert_ma(fixture, 1, 8);
			/* A chip that has just been reset cannot know what the writes were for. */
			if (power_fails)
				sim_clear_records(fixture->sim, fixture->now);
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
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21036", "");
	uint64_t found = 0;

	fixture_inject(fixture, SIM_TEMPERATURE, 170);
	assert_true(chipctl_diagnose(device, &found, &found) < 0);
	assert_non_null(strstr(chipctl_error(device), "status"));
}

static void a_flag_that_was_read_away_waits_for_status(void **state)
{
	struct fixture *fixture = *state;
	uint16_t value = 0;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "");
		fixture_show(fixture, 1, FULL);
		fixture_inject(fixture, SIM_VOLTAGE_DIP, 0);
		fixture_inject(fixture, SIM_TEMPERATURE, 170);
		fixture_inject(fixture, SIM_TEMPERATURE, 25);
		assert_done(fixture, chipctl_read_register(fixture->device, "UVCR.UVST", &value));
		assert_int_equal(value, 1);
		assert_done(fixture, chipctl_write_register(fixture->device, "OTCR.TRTH", 1));
		assert_done(fixture, chipctl_reset(fixture_reopen(fixture, "")));
		fixture_reopen(fixture, "");
		fixture_show(fixture, 1, FULL);
		assert_int_equal(flags_of(fixture), CHIPCTL_FLAG_POWER_ON |
							    CHIPCTL_FLAG_UNDER_VOLTAGE |
							    CHIPCTL_FLAG_OVER_TEMPERATURE);
		fixture_reopen(fixture, "");
		assert_int_equal(flags_of(fixture), 0);
	}
}

static void a_status_that_fails_midway_loses_no_flag_that_it_had_read(void **state)
{
	struct fixture *fixture = *state;
	unsigned flags = 0;

	fixture_start(fixture, "aw21036", "");
	fixture_show(fixture, 1, FULL);
	fixture_inject(fixture, SIM_VOLTAGE_DIP, 0);
	fixture_clear(fixture);
	/* GCR, OTCR and UVCR have been read by then. */
	fixture->fail_at = 4;
	assert_true(chipctl_status(fixture->device, &flags) < 0);
	assert_true(flags_of(fixture) & CHIPCTL_FLAG_UNDER_VOLTAGE);
}

static void the_identity_is_the_datasheets(void **state)
{
	static const char *const ids[] = {"0x18", "0x18", "0x02", "0x22", "0x12", "0xb223",
					  "",	  "",	  "",	  "",	  ""};
	struct fixture *fixture = *state;
	struct chipctl_identity identity = {0};

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		assert_done(fixture,
			    chipctl_identity(fixture_start(fixture, fixture_chips[chip], ""),
					     &identity));
		assert_string_equal(identity.id, ids[chip]);
		assert_string_equal(identity.version, chip < CHIP_AW21018 ? "0xa8" : "");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(sleep_keeps_the_levels_and_reset_forgets_them),
		FIXTURE_TEST(an_open_handle_heals_a_chip_that_has_lost_power),
		FIXTURE_TEST(looking_for_a_loss_of_power_disturbs_no_light),
		FIXTURE_TEST(a_sleeping_chip_is_reset_without_a_flash),
		FIXTURE_TEST(diagnosis_finds_each_pin_at_1_ma_in_every_mode),
		FIXTURE_TEST(diagnosis_restores_a_pattern_and_a_sleep),
		FIXTURE_TEST(diagnosis_survives_any_failed_transfer),
		FIXTURE_TEST(diagnosis_never_calls_leds_good_that_it_lost_power_over),
		FIXTURE_TEST(diagnosis_fails_on_a_chip_that_heat_has_stopped),
		FIXTURE_TEST(a_flag_that_was_read_away_waits_for_status),
		FIXTURE_TEST(a_status_that_fails_midway_loses_no_flag_that_it_had_read),
		FIXTURE_TEST(the_identity_is_the_datasheets),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
