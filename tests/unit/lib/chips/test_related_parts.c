/* Where the parts without a datasheet differ from those with one. */
#include <errno.h>
#include <string.h>

#include "unit/lib/functions_test.h"

#define THIRD_PIXEL UINT64_C(0x1c0)

static void assert_setting(struct fixture *fixture, const char *key, const char *expected)
{
	char value[CHIPCTL_SETTING_SIZE];

	assert_done(fixture, chipctl_get_setting(fixture->device, key, value, sizeof(value)));
	assert_string_equal(value, expected);
}

static void the_aw21009_forces_its_last_three_pins_as_a_group(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device =
		fixture_start(fixture, "aw21009", "current=8mA,force-duty=7-9");

	show_levels(fixture, CHIPCTL_CHANNEL(6) | CHIPCTL_CHANNEL(9), BYTE_LEVEL(128));
	assert_ma(fixture, 6, 8 * 0.2195);
	assert_ma(fixture, 9, 8);
	assert_setting(fixture, "force-duty", "7-9");
	assert_refused(fixture, chipctl_set_setting(device, "force-duty", "7-8"),
		       "7-9 as the last group");
	change(fixture, "force-duty", "all");
	fixture_reopen(fixture, "");
	assert_setting(fixture, "force-duty", "all");
	assert_ma(fixture, 6, 8);
}

static void each_gives_the_full_current_of_the_chip_that_it_is_like(void **state)
{
	static const struct {
		const char *chip;
		const char *settings;
		double on_ma;
		double duty;
	} examples[] = {
		{"aw21009", "rext=4k,current=40mA", 40, 4095 / 4096.0},
		{"is31fl3199", "current=40mA", 40, 255 / 256.0},
		{"is31fl3218", "rext=2k", 38, 255 / 256.0},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < sizeof(examples) / sizeof(examples[0]); i++) {
		fixture_start(fixture, examples[i].chip, examples[i].settings);
		fixture_show(fixture, 1, FULL);
		assert_near(fixture_pin(fixture, 1).on_ma, examples[i].on_ma, 1e-4);
		assert_near(fixture_pin(fixture, 1).duty, examples[i].duty, 1e-6);
	}
}

static void a_sibling_under_the_wrong_name_is_named(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw21018", "");
	assert_int_equal(sim_plug(fixture->sim, "aw21009", fixture->address, 0, fixture->now), 0);
	assert_int_equal(fixture_try_reopen(fixture, ""), -ENODEV);
	assert_non_null(strstr(chipctl_error(fixture->device), "this is an aw21009"));
	assert_string_equal(fixture->writes, "");
}

static void the_is31fl3199_runs_three_patterns_with_their_own_times(void **state)
{
	struct fixture *fixture = *state;
	unsigned flashes[3] = {0};
	bool was_lit[3] = {false};

	fixture_start(fixture, "is31fl3199", "");
	for (unsigned pixel = 0; pixel < 3; pixel++) {
		set_levels(fixture, FIRST_PIXEL << 3 * pixel, FULL);
		run_pattern(fixture, FIRST_PIXEL << 3 * pixel, 0, 260U << pixel, 0, 260U << pixel,
			    0);
	}
	/* All three come back from the saved state. */
	fixture_inject(fixture, SIM_POWER_LOSS, 0);
	assert_done(fixture, chipctl_commit(fixture_reopen(fixture, "")));
	for (unsigned step = 0; step < 80; step++, pass_ms(fixture, 100)) {
		for (unsigned pixel = 0; pixel < 3; pixel++) {
			const bool lit = fixture_average_ma(fixture, 3 * pixel + 3) > 9;

			flashes[pixel] += lit && !was_lit[pixel];
			was_lit[pixel] = lit;
		}
	}
	assert_memory_equal(flashes, ((unsigned[]){16, 8, 4}), sizeof(flashes));
}

static void the_third_engine_runs_once_or_for_ever(void **state)
{
	struct fixture *fixture = *state;
	uint32_t times[4] = {0, 1040, 0, 260};

	fixture_start(fixture, "is31fl3199", "");
	set_levels(fixture, FIRST_PIXEL | SECOND_PIXEL | THIRD_PIXEL, FULL);
	run_pattern(fixture, FIRST_PIXEL, 0, 260, 0, 260, 0);
	run_pattern(fixture, SECOND_PIXEL, 0, 520, 0, 260, 0);
	assert_refused(fixture, chipctl_start_pattern(fixture->device, THIRD_PIXEL, times, 2),
		       "cannot count");
	run_pattern(fixture, THIRD_PIXEL, 0, 1040, 0, 260, 1);
	pass_ms(fixture, 500);
	assert_ma(fixture, 9, 10);
	assert_false(cycles(fixture, 9));
	assert_dark(fixture, 9);
	assert_true(cycles(fixture, 4));
}

static void each_output_has_its_own_enable(void **state)
{
	static const char *const parts[][2] = {
		{"is31fl3199", "outputs=3+6-7+9"},
		{"sn3218", "outputs=3+6-7+9+13+18"},
	};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < 2; i++) {
		const unsigned count =
			chipctl_channel_count(fixture_start(fixture, parts[i][0], parts[i][1]));

		show_levels(fixture, (UINT64_C(1) << count) - 1, FULL);
		for (unsigned pin = 1; pin <= count; pin++)
			assert_int_equal(fixture_pin(fixture, pin).peak_ma > 0,
					 0x21164 >> (pin - 1) & 1);
	}
}

static void the_sn3218s_current_follows_from_its_resistor(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "sn3218", "");
	assert_setting(fixture, "rext", "3.3k");
	assert_setting(fixture, "current", "23mA");
	change(fixture, "current", "23mA");
	change(fixture, "current", "30mA");
	assert_setting(fixture, "current", "23mA");
	change(fixture, "current", "default");
	fixture_reopen(fixture, "rext=2k");
	assert_setting(fixture, "current", "38mA");
	fixture_reopen(fixture, "rext=7.6k");
	assert_setting(fixture, "current", "10mA");
}

static void the_sn3218_refuses_what_it_cannot_do_before_any_write(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "sn3218", "");
	uint32_t times[4] = {0, 500, 0, 500};

	set_levels(fixture, FIRST_PIXEL, FULL);
	assert_refused(fixture, chipctl_start_pattern(device, FIRST_PIXEL, times, 0),
		       "no way to run a pattern");
	assert_done(fixture, chipctl_set_setting(device, "current", "22.9mA"));
	assert_refused(fixture, chipctl_commit(device),
		       "23mA with rext=3.3k; for less light, use brightness or budget");
	assert_done(fixture, chipctl_set_setting(device, "current", "default"));
	assert_done(fixture, chipctl_set_setting(device, "dimming", "fine"));
	assert_refused(fixture, chipctl_commit(device), "dimming=fine");
	assert_int_equal(fixture->transfers, 0);
}

static void an_sn3218s_frame_is_one_block_and_its_latch(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "sn3218", "gamma=1");
	fixture_show(fixture, 1, 0);
	fixture_clear(fixture);
	show_levels(fixture, 0x3ffff, BYTE_LEVEL(7));
	assert_string_equal(fixture->writes,
			    "01:07,07,07,07,07,07,07,07,07,07,07,07,07,07,07,07,07,07 16:00");
	fixture_clear(fixture);
	show_levels(fixture, CHIPCTL_CHANNEL(1) | CHIPCTL_CHANNEL(3), BYTE_LEVEL(9));
	assert_string_equal(fixture->writes, "01:09,07,09 16:00");
	assert_int_equal(fixture->reads, 0);
}

static void an_sn3218_that_was_shut_down_never_shows_its_old_levels(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "sn3218", "");
	fixture_poke(fixture, "00:01 01:ff 13:3f 16:00 00:00");
	fixture_clear(fixture);
	fixture_show(fixture, 2, FULL);
	assert_near(fixture_pin(fixture, 1).peak_ma, 0, 1e-9);
	assert_true(fixture_average_ma(fixture, 2) > 22.9);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(each_gives_the_full_current_of_the_chip_that_it_is_like),
		FIXTURE_TEST(the_aw21009_forces_its_last_three_pins_as_a_group),
		FIXTURE_TEST(a_sibling_under_the_wrong_name_is_named),
		FIXTURE_TEST(the_is31fl3199_runs_three_patterns_with_their_own_times),
		FIXTURE_TEST(the_third_engine_runs_once_or_for_ever),
		FIXTURE_TEST(each_output_has_its_own_enable),
		FIXTURE_TEST(the_sn3218s_current_follows_from_its_resistor),
		FIXTURE_TEST(the_sn3218_refuses_what_it_cannot_do_before_any_write),
		FIXTURE_TEST(an_sn3218s_frame_is_one_block_and_its_latch),
		FIXTURE_TEST(an_sn3218_that_was_shut_down_never_shows_its_old_levels),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
