/* The AW210xx driver beside other software, and under each reading that the datasheets allow. */
#include <string.h>

#include "unit/lib/functions_test.h"

#define RUNS (2 * AW210XX_CHIPS)

static bool is_wide(unsigned run)
{
	return run / 2 >= CHIP_AW21018;
}

static int peek(struct fixture *fixture, unsigned run, uint8_t on_aw21036, uint8_t on_aw21018)
{
	return fixture_peek(fixture, is_wide(run) ? on_aw21018 : on_aw21036);
}

/* Starts each chip twice, the second time with the harsher reads, and lights pin 1. */
static struct chipctl_device *start(struct fixture *fixture, unsigned run, const char *settings)
{
	fixture_start(fixture, fixture_chips[run / 2], settings);
	fixture_inject(fixture, SIM_HARSH_READS, (int)(run % 2));
	fixture_show(fixture, 1, FULL);
	flags_of(fixture);
	return fixture->device;
}

static void a_named_protection_is_written_over_other_softwares(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < RUNS; run++) {
		start(fixture, run, "");
		fixture_poke(fixture, is_wide(run) ? "5e:0c 60:03" : "77:0c 79:03");
		fixture_reopen(fixture, "over-temperature=protect,under-voltage=protect");
		assert_done(fixture, chipctl_commit(fixture->device));
		assert_int_equal(peek(fixture, run, 0x77, 0x5e), 0);
		assert_int_equal(peek(fixture, run, 0x79, 0x60), 0);
	}
}

static void a_check_notices_changed_protection_and_a_commit_repairs_it(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < 2 * RUNS; run++) {
		start(fixture, run / 2, "");
		assert_null(chipctl_take_warning(fixture->device));
		fixture_poke(fixture, is_wide(run / 2) ? "5e:0c 60:03" : "77:0c 79:03");
		flags_of(fixture);

		const char *warning = chipctl_take_warning(fixture->device);

		assert_true(warning && strstr(warning, "protection"));
		if (run % 2)
			fixture_reopen(fixture, "");
		assert_done(fixture, chipctl_commit(fixture->device));
		assert_int_equal(peek(fixture, run / 2, 0x77, 0x5e), 0);
		assert_int_equal(peek(fixture, run / 2, 0x79, 0x60), 0);
		flags_of(fixture);
		assert_null(chipctl_take_warning(fixture->device));
	}
}

static void reading_the_flags_keeps_the_settings_beside_them(void **state)
{
	struct fixture *fixture = *state;
	uint16_t value = 0;

	for (unsigned run = 0; run < RUNS; run++) {
		start(fixture, run, "under-voltage=detect,over-current=55mA");
		assert_int_equal(peek(fixture, run, 0x79, 0x60), 0x0a);
		assert_done(fixture, chipctl_read_register(fixture->device, "UVCR", &value));
		assert_int_equal(peek(fixture, run, 0x79, 0x60), 0x0a);
		flags_of(fixture);
		assert_null(chipctl_take_warning(fixture->device));
	}
}

static void a_later_command_restarts_no_pattern(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < RUNS; run++) {
		start(fixture, run, "");
		run_pattern(fixture, FIRST_PIXEL, 260, 4200, 260, 260, 0);
		fixture->now += 1000000;
		fixture_reopen(fixture, "");
		fixture_clear(fixture);
		fixture_show(fixture, 4, FULL);
		assert_true(fixture_pin(fixture, 1).trough_ma > 1);
	}
}

static void a_slew_rate_can_be_taken_back(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < RUNS; run++) {
		start(fixture, run, "slew-rise=6ns");
		assert_int_equal(peek(fixture, run, 0x7c, 0x62), 4);
		assert_done(fixture, chipctl_commit(fixture_reopen(fixture, "slew-rise=1ns")));
		assert_int_equal(peek(fixture, run, 0x7c, 0x62), 0);
	}
}

static void saving_power_is_no_reset(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < RUNS; run++) {
		struct chipctl_device *device = start(fixture, run, "power-save=on,current=8mA");

		fixture_show(fixture, 1, 0);
		fixture->now += 100000;
		assert_int_equal(chipctl_verify(device, true), 0);
		fixture_show(fixture, 1, FULL);
		assert_ma(fixture, 1, 8);
		fixture_inject(fixture, SIM_VOLTAGE_DIP, 0);
		assert_int_equal(chipctl_verify(device, true), 1);
	}
}

static void diagnosis_works_on_a_slow_clock_and_sees_a_high_rail_as_shorts(void **state)
{
	struct fixture *fixture = *state;
	uint64_t open = 0;
	uint64_t shorted = 0;

	for (unsigned run = 0; run < RUNS; run++) {
		struct chipctl_device *device =
			start(fixture, run, "pwm-frequency=500Hz,slew-fall=10ns");

		fixture_inject(fixture, SIM_CLOCK_ERROR, -10);
		fixture_inject(fixture, SIM_LED_OPEN, 1);
		fixture_inject(fixture, SIM_HIGH_LED_RAIL, 1);
		assert_done(fixture, chipctl_diagnose(device, &open, &shorted));
		assert_int_equal(open, 1);
		assert_int_equal(shorted, (UINT64_C(1) << chipctl_channel_count(device)) - 2);
		assert_int_equal(peek(fixture, run, 0x7c, 0x62), 3);
	}
}

static void the_engine_follows_the_clock(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned run = 0; run < RUNS; run++) {
		start(fixture, run, "");
		fixture_inject(fixture, SIM_CLOCK_ERROR, run % 2 ? 10 : -10);
		run_pattern(fixture, FIRST_PIXEL, 0, 4200, 0, 4200, 0);
		fixture->now += 4200000;
		assert_int_equal(fixture_average_ma(fixture, 1) == 0, run % 2);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(a_named_protection_is_written_over_other_softwares),
		FIXTURE_TEST(a_check_notices_changed_protection_and_a_commit_repairs_it),
		FIXTURE_TEST(reading_the_flags_keeps_the_settings_beside_them),
		FIXTURE_TEST(a_later_command_restarts_no_pattern),
		FIXTURE_TEST(a_slew_rate_can_be_taken_back),
		FIXTURE_TEST(saving_power_is_no_reset),
		FIXTURE_TEST(diagnosis_works_on_a_slow_clock_and_sees_a_high_rail_as_shorts),
		FIXTURE_TEST(the_engine_follows_the_clock),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
