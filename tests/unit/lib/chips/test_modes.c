/* What the settings do to the pins, by the datasheets' formulas. */
#include "unit/lib/functions_test.h"

static void white_balance_and_channel_current_scale_their_pins(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21036",
		      "current=20mA,white-balance=100%/80%/60%,channel-current=34:4mA+35:20%");
	show_levels(fixture, FIRST_PIXEL | FIRST_PIXEL << 33, FULL);
	assert_near(fixture_pin(fixture, 1).on_ma, 20, 1e-4);
	assert_near(fixture_pin(fixture, 2).on_ma, 16, 1e-4);
	assert_near(fixture_pin(fixture, 3).on_ma, 12, 1e-4);
	assert_near(fixture_pin(fixture, 34).on_ma, 4, 1e-4);
	assert_near(fixture_pin(fixture, 35).on_ma, 20 * 0.2 * 0.8, 1e-4);
	assert_int_equal(fixture_peek(fixture, 0x6b), 0x33);
}

static void a_channels_current_never_passes_that_of_the_chip(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip <= CHIP_AW9120; chip++) {
		fixture_start(fixture, fixture_chips[chip],
			      "current=7mA,channel-current=1:50mA+2:3.5mA");
		show_levels(fixture, FIRST_PIXEL, FULL);
		assert_true(fixture_peak_ma(fixture) <= 7);
		assert_near(fixture_pin(fixture, 1).on_ma, 7, 0.16);
		assert_true(fixture_pin(fixture, 2).on_ma <= 3.5 &&
			    fixture_pin(fixture, 2).on_ma > 3.4);
	}
}

static void forced_duty_is_full_or_dark(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		const unsigned last = chip <= CHIP_AW21018 ? 12 : 6;

		fixture_start(fixture, fixture_chips[chip],
			      last == 12 ? "current=8mA,force-duty=1-12,power-save=on"
					 : "current=8mA,force-duty=1-6,power-save=on");
		show_levels(fixture, CHIPCTL_CHANNEL(last) | CHIPCTL_CHANNEL(last + 1),
			    BYTE_LEVEL(128));
		pass_ms(fixture, 100);
		assert_near(fixture_average_ma(fixture, last), 8, 1e-4);
		assert_ma(fixture, last + 1, 8 * 0.2195);
		assert_near(fixture_pin(fixture, last - 1).peak_ma, 0, 1e-9);
	}
}

static void rgb_mode_keeps_each_colour_with_a_level_for_three(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "current=8mA,gamma=1");
		set_levels(fixture, CHIPCTL_CHANNEL(4), BYTE_LEVEL(204));
		fixture_show(fixture, 5, BYTE_LEVEL(51));
		fixture_clear(fixture);
		for (int on = 1; on >= 0; on--) {
			change(fixture, "rgb-mode", on ? "on" : "off");
			assert_ma(fixture, 4, 6.4);
			assert_ma(fixture, 5, 1.6);
			if (on && chip < CHIP_AW21018)
				assert_int_equal(fixture_peek(fixture, 0x02), 204);
		}
		for (unsigned pin = 1; pin <= chipctl_channel_count(fixture->device); pin++)
			assert_true(fixture_pin(fixture, pin).peak_ma <= (pin == 4   ? 6.45
									  : pin == 5 ? 1.65
										     : 0));
	}
}

static void a_group_has_one_level_and_its_own_or_a_shared_colour(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip],
			      "current=8mA,gamma=1,group=1-3,group-level=50%,power-save=on");
		set_levels(fixture, FIRST_PIXEL, FULL);
		fixture_show(fixture, 2, BYTE_LEVEL(51));
		pass_ms(fixture, 100);
		assert_ma(fixture, 1, 4);
		assert_ma(fixture, 2, 0.8);
		change(fixture, "group-color", "20%/100%/60%");
		assert_ma(fixture, 1, 0.8);
		assert_ma(fixture, 2, 4);
		assert_ma(fixture, 3, 2.4);
	}
}

static void a_channel_at_level_0_is_dark_under_a_shared_colour(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip],
			      "current=8mA,group=1-6,group-color=20%/100%/60%");
		show_levels(fixture, SECOND_PIXEL | CHIPCTL_CHANNEL(1), FULL);
		assert_ma(fixture, 1, 1.6);
		assert_ma(fixture, 6, 4.8);
		assert_near(fixture_pin(fixture, 2).peak_ma, 0, 1e-9);
		show_levels(fixture, FIRST_PIXEL, FULL);
		assert_ma(fixture, 2, 8);
		fixture_show(fixture, 5, 0);
		assert_dark(fixture, 5);
		assert_true(fixture_pin(fixture, 1).peak_ma < 1.65 &&
			    fixture_pin(fixture, 6).peak_ma < 4.85);
	}
}

static void the_manual_pattern_jumps_or_ramps_between_its_ends(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip],
			      "current=8mA,group=1-3,manual-pattern=max,pattern-min=20%,"
			      "pattern-max=80%,manual-rise=2.1s,manual-fall=1.04s");
		show_levels(fixture, FIRST_PIXEL, FULL);
		assert_ma(fixture, 1, 6.4);
		change(fixture, "manual-pattern", "min");
		assert_ma(fixture, 1, 1.6);
		change(fixture, "manual-ramp", "on");
		fixture_reopen(fixture, "");
		change(fixture, "manual-pattern", "max");
		pass_ms(fixture, 1050);
		assert_ma(fixture, 1, 4);
		pass_ms(fixture, 1100);
		change(fixture, "manual-pattern", "min");
		pass_ms(fixture, 520);
		assert_ma(fixture, 1, 4);
	}
}

static void each_aw21018_resolution_keeps_the_light_without_a_flash(void **state)
{
	static const struct {
		const char *bits;
		int low, high;
	} forms[] = {{"8", 0x33, 0}, {"9", 0x66, 0}, {"12", 0x33, 3}, {"9+3", 0x33, 3}};
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "current=8mA,gamma=1");
	fixture_show(fixture, 18, BYTE_LEVEL(51));
	for (size_t pair = 0; pair < 32; pair++) {
		const size_t form = pair % 2 ? pair / 8 : pair / 2 % 4;

		change(fixture, "pwm-bits", forms[form].bits);
		assert_int_equal(fixture_peek(fixture, 0x43), forms[form].low);
		assert_int_equal(fixture_peek(fixture, 0x44), forms[form].high);
		assert_ma(fixture, 18, 1.6);
		assert_true(fixture_pin(fixture, 18).peak_ma < 1.62);
	}
}

static void single_byte_mode_packs_the_levels(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "current=8mA,gamma=1");
	fixture_show(fixture, 14, BYTE_LEVEL(51));
	/* The default resolution gives way, also once it has been named. */
	change(fixture, "pwm-bits", "default");
	change(fixture, "single-byte", "on");
	assert_int_equal(fixture_peek(fixture, 0x21 + 13), 51);
	assert_ma(fixture, 14, 1.6);
	assert_near(fixture_pin(fixture, 7).peak_ma, 0, 1e-9);
	assert_done(fixture, chipctl_set_setting(fixture->device, "pwm-bits", "12"));
	assert_refused(fixture, chipctl_commit(fixture->device), "pwm-bits=8");
}

static void a_latched_current_still_takes_effect(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "current=8mA,latch-current=on");
	fixture_show(fixture, 1, FULL);
	change(fixture, "channel-current", "20%");
	assert_ma(fixture, 1, 1.6);
	change(fixture, "channel-current", "100%");
	assert_ma(fixture, 1, 8);
}

static void a_frequency_that_the_resolution_lacks_is_refused(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21018", "pwm-bits=12");

	assert_done(fixture, chipctl_set_setting(device, "pwm-frequency", "32kHz"));
	assert_refused(fixture, chipctl_commit(device), "4kHz, 2kHz, 244Hz, 122Hz");
	assert_int_equal(fixture->transfers, 0);
}

static void a_disabled_output_is_dark(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = AW210XX_CHIPS; chip < ALL_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip], "outputs=2-4");
		show_levels(fixture, FIRST_PIXEL | SECOND_PIXEL, FULL);
		for (unsigned pin = 1; pin <= 6; pin++)
			assert_int_equal(fixture_pin(fixture, pin).peak_ma > 0,
					 pin >= 2 && pin <= 4);
	}
}

static void the_logarithmic_curves_lie_below_the_straight_one(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	fixture_show(fixture, 1, BYTE_LEVEL(128));
	assert_near(fixture_pin(fixture, 1).duty, 0.5, 1e-6);
	for (int i = 0; i < 2; i++) {
		change(fixture, "curve", i ? "log10" : "log");
		assert_true(fixture_pin(fixture, 1).duty > 0 && fixture_pin(fixture, 1).duty < 0.5);
	}
}

static void audio_lights_only_the_outputs_that_are_set(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "is31fl3196a", "audio=on");
	fixture_show(fixture, 2, 1);
	assert_int_equal(fixture_peek(fixture, 0x01), 0x02);
	fixture_reopen(fixture, "audio=off");
	fixture_show(fixture, 3, 1);
	assert_int_equal(fixture_peek(fixture, 0x01), 0x77);
	assert_near(fixture_pin(fixture, 1).peak_ma, 0, 1e-9);
}

static void heat_rolls_the_current_off(void **state)
{
	struct fixture *fixture = *state;

	for (size_t chip = 0; chip < AW210XX_CHIPS; chip++) {
		fixture_start(fixture, fixture_chips[chip],
			      "current=8mA,thermal-roll-off=75%,thermal-threshold=100C");
		fixture_show(fixture, 1, FULL);
		fixture_inject(fixture, SIM_TEMPERATURE, 95);
		assert_ma(fixture, 1, 8);
		fixture_inject(fixture, SIM_TEMPERATURE, 105);
		assert_ma(fixture, 1, 6);
		assert_true(flags_of(fixture) & CHIPCTL_FLAG_THERMAL_ROLL_OFF);
	}
}

static void each_protection_stops_tells_or_ignores(void **state)
{
	static const char *const modes[] = {"protect", "detect", "off"};
	struct fixture *fixture = *state;

	for (size_t run = 0; run < 6 * (size_t)AW210XX_CHIPS; run++) {
		const size_t mode = run % 3;
		const bool heat = run / 3 % 2;

		fixture_start(fixture, fixture_chips[run / 6], "");
		set_levels(fixture, FIRST_PIXEL, FULL);
		change(fixture, heat ? "over-temperature" : "under-voltage", modes[mode]);
		fixture_inject(fixture, heat ? SIM_TEMPERATURE : SIM_VOLTAGE_DIP, 170);
		assert_int_equal(fixture_average_ma(fixture, 1) > 0, mode != 0);
		assert_int_equal((flags_of(fixture) & (heat ? CHIPCTL_FLAG_OVER_TEMPERATURE
							    : CHIPCTL_FLAG_UNDER_VOLTAGE)) != 0,
				 mode != 2);
	}
}

static void too_small_a_resistor_shows_by_the_threshold(void **state)
{
	struct fixture *fixture = *state;

	/* 80 V over 1.2k is 67 mA. */
	fixture_start(fixture, "aw21036", "rext=1.2k");
	fixture_show(fixture, 1, FULL);
	assert_false(flags_of(fixture) & CHIPCTL_FAULTS);
	change(fixture, "over-current", "55mA");
	assert_int_equal(flags_of(fixture) & CHIPCTL_FAULTS, CHIPCTL_FLAG_REXT_SHORT);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(white_balance_and_channel_current_scale_their_pins),
		FIXTURE_TEST(a_channels_current_never_passes_that_of_the_chip),
		FIXTURE_TEST(forced_duty_is_full_or_dark),
		FIXTURE_TEST(rgb_mode_keeps_each_colour_with_a_level_for_three),
		FIXTURE_TEST(a_group_has_one_level_and_its_own_or_a_shared_colour),
		FIXTURE_TEST(a_channel_at_level_0_is_dark_under_a_shared_colour),
		FIXTURE_TEST(the_manual_pattern_jumps_or_ramps_between_its_ends),
		FIXTURE_TEST(each_aw21018_resolution_keeps_the_light_without_a_flash),
		FIXTURE_TEST(single_byte_mode_packs_the_levels),
		FIXTURE_TEST(a_latched_current_still_takes_effect),
		FIXTURE_TEST(a_frequency_that_the_resolution_lacks_is_refused),
		FIXTURE_TEST(a_disabled_output_is_dark),
		FIXTURE_TEST(the_logarithmic_curves_lie_below_the_straight_one),
		FIXTURE_TEST(audio_lights_only_the_outputs_that_are_set),
		FIXTURE_TEST(heat_rolls_the_current_off),
		FIXTURE_TEST(each_protection_stops_tells_or_ignores),
		FIXTURE_TEST(too_small_a_resistor_shows_by_the_threshold),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
