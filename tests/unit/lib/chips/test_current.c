/* Currents and duty cycles, with the datasheets' worked examples as the expected values. */
#include <stdio.h>

#include "rig/fixture.h"

#define FULL CHIPCTL_LEVEL_MAX

static void full_scale_follows_the_resistor(void **state)
{
	static const struct {
		const char *chip;
		const char *settings;
		double on_ma;
		double duty;
	} examples[] = {
		{"aw21036", "rext=4k,current=20mA", 20, 255 / 256.0},
		{"aw21036", "rext=2k,current=40mA", 40, 255 / 256.0},
		{"aw21024", "rext=4k,current=20mA", 20, 255 / 256.0},
		{"aw21018", "rext=4k,current=40mA", 40, 4095 / 4096.0},
		{"aw9120", "current=3.5mA", 3.5, 255 / 256.0},
		{"aw9120", "current=24.5mA", 24.5, 255 / 256.0},
		{"is31fl3196a", "current=40mA", 40, 255 / 256.0},
		{"sn3218", "", 76 / 3.3, 255 / 256.0},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < sizeof(examples) / sizeof(examples[0]); i++) {
		fixture_start(fixture, examples[i].chip, examples[i].settings);
		fixture_show(fixture, 1, FULL);
		assert_near(fixture_pin(fixture, 1).on_ma, examples[i].on_ma, 1e-4);
		assert_near(fixture_pin(fixture, 1).duty, examples[i].duty, 1e-6);
		assert_near(fixture_average_ma(fixture, 2), 0, 1e-9);
	}
}

static void is31_example_level_gives_181_of_256(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "current=20mA,gamma=1");
	fixture_show(fixture, 4, BYTE_LEVEL(0xb5));
	assert_near(fixture_average_ma(fixture, 4), 20.0 * (1 + 4 + 16 + 32 + 128) / 256, 1e-4);
}

static void every_current_is_rounded_down_by_less_than_a_step(void **state)
{
	static const double step_ma[] = {20 / 255.0, 20 / 255.0, 40 / 255.0, 40 / 255.0, 40 / 255.0,
					 3.5,	     5,		 5,	     5};
	static const double max_ma[] = {20, 20, 40, 40, 40, 24.5, 40, 40, 40};
	struct fixture *fixture = *state;
	char settings[32];

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		for (unsigned tenths = 50; tenths <= 450; tenths += 7) {
			const double asked = tenths / 10.0;

			snprintf(settings, sizeof(settings), "current=%.1fmA", asked);
			fixture_start(fixture, fixture_chips[chip], settings);
			fixture_show(fixture, 1, FULL);
			assert_true(fixture_peak_ma(fixture) <= asked + 1e-9);
			assert_true(fixture_pin(fixture, 1).on_ma >
				    (asked < max_ma[chip] ? asked : max_ma[chip]) - step_ma[chip] -
					    1e-9);
		}
	}
}

static void a_current_below_the_lowest_step_is_refused(void **state)
{
	static const char *const too_low[] = {"70uA",  "70uA",	"150uA", "150uA", "150uA",
					      "3.4mA", "4.9mA", "4.9mA", "4.9mA"};
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		struct chipctl_device *device = fixture_start(fixture, fixture_chips[chip], "");

		assert_done(fixture, chipctl_set_setting(device, "current", too_low[chip]));
		assert_refused(fixture, chipctl_commit(device), "lowest step");
		assert_refused(fixture, chipctl_set_setting(device, "current", "101mA"), "100mA");
		assert_refused(fixture, chipctl_set_setting(device, "current", "15"), "unit");
		assert_int_equal(fixture->transfers, 0);
		/* Nor is it remembered. */
		fixture_reopen(fixture, "");
		fixture_show(fixture, 1, FULL);
	}
}

static void with_gamma_1_a_level_is_the_register_value(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21036", "gamma=1");
	for (int level = 0; level < 256; level++) {
		fixture_show(fixture, 36, BYTE_LEVEL(level));
		assert_int_equal(fixture_peek(fixture, 0x24), level);
	}
}

static void levels_rise_through_gamma_and_the_lowest_is_lit(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		double last = 0;

		fixture_start(fixture, fixture_chips[chip], "");
		for (int level = 1; level < 256; level++) {
			fixture_show(fixture, 2, BYTE_LEVEL(level));
			assert_true(fixture_average_ma(fixture, 2) > 0 &&
				    fixture_average_ma(fixture, 2) >= last);
			last = fixture_average_ma(fixture, 2);
			if (level == 128)
				assert_near(fixture_pin(fixture, 2).duty, 0.2195, 0.003);
		}
	}
}

static void the_aw21018_has_twelve_bits_by_default(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "gamma=1");
	fixture_show(fixture, 18, 16);
	assert_near(fixture_pin(fixture, 18).duty, 1 / 4096.0, 1e-7);
	fixture_show(fixture, 18, 0x1234);
	assert_near(fixture_pin(fixture, 18).duty, 0x123 / 4096.0, 1e-7);
}

static void lowering_the_current_comes_before_the_new_level(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ENGINE_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "current=20mA");
		fixture_show(fixture, 1, FULL);
		fixture_reopen(fixture, "current=5mA");
		fixture_clear(fixture);
		fixture_show(fixture, 2, FULL);
		assert_true(fixture_pin(fixture, 2).peak_on_ma <= 5);
		assert_true(fixture_pin(fixture, 1).on_ma <= 5 &&
			    fixture_pin(fixture, 1).trough_ma > 3);
	}
}

static void no_power_cut_lets_a_pin_pass_the_limit(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		for (unsigned cut = 1; cut < 60; cut++) {
			struct chipctl_device *device = fixture_start_at(fixture, chip, 5);

			fixture->lose_power_after = cut;
			for (unsigned frame = 1; frame <= 4; frame++)
				fixture_show(fixture, frame, FULL);
			assert_true(fixture_peak_ma(fixture) <= 5);

			fixture->lose_power_after = 0;
			assert_done(fixture, chipctl_close(device));
			fixture_reopen(fixture, "");
			fixture_show(fixture, 5, FULL);
			assert_true(fixture_peak_ma(fixture) <= 5 &&
				    fixture_average_ma(fixture, 1) > 3);
		}
	}
}

static void a_failed_write_is_distrusted(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < ALL_CHIPS; chip++) {
		for (unsigned failing = 1; failing < 50; failing++) {
			struct chipctl_device *device = fixture_start_at(fixture, chip, 5);

			fixture->fail_at = failing;
			if (chipctl_set_level(device, 1, FULL) == 0 && chipctl_commit(device) == 0)
				continue;
			assert_done(fixture, chipctl_set_level(device, 1, 0));
			fixture_show(fixture, 2, FULL);
			assert_near(fixture_average_ma(fixture, 1), 0, 1e-9);
			assert_true(fixture_average_ma(fixture, 2) > 3 &&
				    fixture_peak_ma(fixture) <= 5);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(full_scale_follows_the_resistor),
		FIXTURE_TEST(is31_example_level_gives_181_of_256),
		FIXTURE_TEST(every_current_is_rounded_down_by_less_than_a_step),
		FIXTURE_TEST(a_current_below_the_lowest_step_is_refused),
		FIXTURE_TEST(with_gamma_1_a_level_is_the_register_value),
		FIXTURE_TEST(levels_rise_through_gamma_and_the_lowest_is_lit),
		FIXTURE_TEST(the_aw21018_has_twelve_bits_by_default),
		FIXTURE_TEST(lowering_the_current_comes_before_the_new_level),
		FIXTURE_TEST(no_power_cut_lets_a_pin_pass_the_limit),
		FIXTURE_TEST(a_failed_write_is_distrusted),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
