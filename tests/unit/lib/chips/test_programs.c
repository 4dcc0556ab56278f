/* The AW9120's programs and direct fades. The words are encoded from the datasheet's table 4. */
#include <errno.h>

#include "unit/lib/functions_test.h"

#define ALL_PINS UINT64_C(0xfffff)
#define PMD 0x53
#define PCR 0x60
#define WPR 0x7d

static const uint16_t example[] = {0x9f03, 0xbf00, 0xe080, 0x3c20, 0xc080, 0x3c38, 0x0002};
/* ADDI RA 1, twice; SETPWMI all 0x40; END with an interrupt; SETPWMI all 0x80; END. */
static const uint16_t counter[] = {0x2001, 0x2001, 0xbf40, 0x3402, 0xbf80, 0x3400};

#define stage(fixture, pins, words, start)                                                         \
	assert_done(fixture, chipctl_start_program((fixture)->device, pins, words,                 \
						   sizeof(words) / sizeof((words)[0]), start))

static void control(struct fixture *fixture, enum chipctl_program_control what)
{
	assert_done(fixture, chipctl_control_program(fixture->device, what));
	pass_ms(fixture, 1);
}

static void run_example(struct fixture *fixture, const char *settings)
{
	fixture_start(fixture, "aw9120", settings);
	stage(fixture, ALL_PINS, example, 0);
	assert_done(fixture, chipctl_commit(fixture->device));
}

static void the_datasheets_example_breathes_at_the_set_current(void **state)
{
	struct fixture *fixture = *state;

	run_example(fixture, "current=7mA");
	pass_ms(fixture, 128);
	assert_ma(fixture, 1, 7 * 64 / 256.0);
	pass_ms(fixture, 300);
	assert_ma(fixture, 1, 7 * 128 / 256.0);
	pass_ms(fixture, 500);
	assert_dark(fixture, 1);
	assert_true(cycles(fixture, 1));
	assert_int_equal(fixture_peek(fixture, 0x55) | fixture_peek(fixture, 0x56), 0);
}

static void a_level_takes_a_pin_back_and_the_program_goes_on(void **state)
{
	struct fixture *fixture = *state;

	run_example(fixture, "");
	pass_ms(fixture, 400);
	fixture_reopen(fixture, "");
	fixture_clear(fixture);
	fixture_show(fixture, 13, FULL);
	assert_int_equal(fixture_peek(fixture, 0x56), 0x0001);
	assert_near(fixture_pin(fixture, 1).trough_ma, 3.5, 0.01);
	assert_true(cycles(fixture, 1));
	assert_true(fixture_pin(fixture, 13).trough_ma > 6.9);
}

static void a_program_is_held_stepped_repeated_and_resumed(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	stage(fixture, FIRST_PIXEL, counter, 0);
	control(fixture, CHIPCTL_PROGRAM_HOLD);
	assert_int_equal(fixture_peek(fixture, PCR), 0);
	control(fixture, CHIPCTL_PROGRAM_STEP);
	fixture_reopen(fixture, "");
	control(fixture, CHIPCTL_PROGRAM_REPEAT);
	control(fixture, CHIPCTL_PROGRAM_REPEAT);
	assert_int_equal(fixture_peek(fixture, PCR), 1);
	assert_int_equal(fixture_peek(fixture, 0x62), 3);
	assert_dark(fixture, 1);
	control(fixture, CHIPCTL_PROGRAM_RESUME);
	assert_ma(fixture, 3, 1.75);
	assert_dark(fixture, 4);
}

static void a_program_starts_at_its_start_address(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "");
	stage(fixture, FIRST_PIXEL, counter, 4);
	assert_done(fixture, chipctl_commit(fixture->device));
	pass_ms(fixture, 1);
	assert_int_equal(fixture_peek(fixture, 0x5f), 4);
	assert_int_equal(fixture_peek(fixture, 0x62), 0);
	assert_ma(fixture, 1, 3.5);
	assert_refused(fixture, chipctl_start_program(fixture->device, 1, counter, 6, 6), "start");
}

static void the_interrupt_is_reported_once_and_answered_as_set(void **state)
{
	static const char *const settings[] = {"", "interrupt=on,after-interrupt=hold",
					       "interrupt=on"};
	struct fixture *fixture = *state;

	for (size_t i = 0; i < 3; i++) {
		fixture_start(fixture, "aw9120", settings[i]);
		stage(fixture, FIRST_PIXEL, counter, 0);
		assert_done(fixture, chipctl_commit(fixture->device));
		pass_ms(fixture, 1);
		assert_int_equal(flags_of(fixture), i ? CHIPCTL_FLAG_PATTERN_ENDED : 0);
		pass_ms(fixture, 1);
		assert_int_equal(flags_of(fixture), 0);
		assert_ma(fixture, 1, i == 2 ? 3.5 : 1.75);
	}
}

static void all_256_words_are_read_back_and_cleared(void **state)
{
	struct fixture *fixture = *state;
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
	uint16_t read[CHIPCTL_PROGRAM_WORDS];

	for (unsigned i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
		words[i] = (uint16_t)(0xbf00 | i);
	fixture_start(fixture, "aw9120", "write-protect=on");
	set_levels(fixture, CHIPCTL_CHANNEL(4), FULL);
	stage(fixture, FIRST_PIXEL, words, 0);
	assert_done(fixture, chipctl_commit(fixture->device));
	assert_done(fixture, chipctl_read_program(fixture->device, read));
	assert_memory_equal(read, words, sizeof(words));
	assert_int_equal(fixture_peek(fixture, PMD), 2);
	assert_int_equal(fixture_peek(fixture, WPR), 0);

	control(fixture, CHIPCTL_PROGRAM_CLEAR);
	assert_done(fixture, chipctl_read_program(fixture->device, read));
	for (unsigned i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
		assert_int_equal(read[i], 0);
	assert_dark(fixture, 1);
	assert_ma(fixture, 4, 7);
	assert_int_equal(fixture_peek(fixture, WPR), 0);
}

static void a_failed_reading_leaves_the_program_running_and_protected(void **state)
{
	struct fixture *fixture = *state;
	uint16_t read[CHIPCTL_PROGRAM_WORDS];

	for (unsigned failing = 1; failing <= 516; failing += failing == 8 ? 504 : 1) {
		run_example(fixture, "write-protect=on");
		fixture_clear(fixture);
		fixture->fail_at = failing;
		chipctl_read_program(fixture->device, read);
		assert_true(fixture->transfers >= failing);
		assert_int_equal(fixture_peek(fixture, WPR), 0);
		assert_true(cycles(fixture, 1));
	}
}

static void there_is_nothing_to_step_or_resume_without_a_program(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw9120", "");

	fixture_show(fixture, 1, FULL);
	assert_int_equal(chipctl_control_program(device, CHIPCTL_PROGRAM_STEP), -ENOEXEC);
	assert_int_equal(chipctl_control_program(device, CHIPCTL_PROGRAM_RESUME), -ENOEXEC);
	control(fixture, CHIPCTL_PROGRAM_HOLD);
	assert_int_equal(flags_of(fixture), 0);
}

static void clearing_does_not_wake_the_chip(void **state)
{
	struct fixture *fixture = *state;

	run_example(fixture, "");
	fixture_show(fixture, 20, FULL);
	assert_done(fixture, chipctl_sleep(fixture->device));
	assert_int_equal(chipctl_control_program(fixture->device, CHIPCTL_PROGRAM_STEP), -ENOEXEC);
	control(fixture, CHIPCTL_PROGRAM_CLEAR);
	assert_dark(fixture, 20);
	assert_done(fixture, chipctl_wake(fixture->device));
	assert_ma(fixture, 20, 7);
	assert_false(cycles(fixture, 1));
}

static void a_program_is_loaded_again_after_power_loss_and_after_sleep(void **state)
{
	struct fixture *fixture = *state;

	run_example(fixture, "");
	fixture_inject(fixture, SIM_POWER_LOSS, 0);
	fixture_reopen(fixture, "");
	fixture_show(fixture, 20, FULL);
	assert_true(cycles(fixture, 1));
	assert_done(fixture, chipctl_sleep(fixture->device));
	assert_done(fixture, chipctl_wake(fixture_reopen(fixture, "")));
	assert_true(cycles(fixture, 1));
}

static void no_power_cut_hands_other_pins_to_a_program(void **state)
{
	struct fixture *fixture = *state;

	for (unsigned cut = 1; cut < 60; cut++) {
		fixture_start(fixture, "aw9120", "");
		fixture_show(fixture, 1, FULL);
		assert_done(fixture, chipctl_sleep(fixture->device));
		fixture_reopen(fixture, "");
		fixture_clear(fixture);
		fixture->lose_power_after = cut;
		stage(fixture, 0x1, counter, 0);
		assert_done(fixture, chipctl_wake(fixture->device));
		fixture->lose_power_after = 0;
		pass_ms(fixture, 300);
		for (unsigned pin = 2; pin <= 20; pin++)
			assert_near(fixture_pin(fixture, pin).peak_ma, 0, 1e-9);
	}
}

static void equal_levels_go_in_one_command(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	show_levels(fixture, ALL_PINS, 0);
	fixture_clear(fixture);
	show_levels(fixture, ALL_PINS, BYTE_LEVEL(0x40));
	assert_string_equal(fixture->writes, "61:bf,40");
}

static void a_direct_fade_ramps_up_and_down_by_itself(void **state)
{
	struct fixture *fixture = *state;

	fixture_start(fixture, "aw9120", "gamma=1");
	fixture_show(fixture, 2, BYTE_LEVEL(100));
	fixture_clear(fixture);
	assert_done(fixture, chipctl_fade(fixture->device, 1000));
	set_levels(fixture, CHIPCTL_CHANNEL(2), 0);
	fixture_show(fixture, 1, BYTE_LEVEL(200));
	/* 200 steps of 5 ms, and 100 of 10 ms. */
	assert_string_equal(fixture->writes, "61:80,09 61:e0,c8 61:81,13 61:c1,64");
	pass_ms(fixture, 500);
	assert_ma(fixture, 1, 7 * 100 / 256.0);
	assert_ma(fixture, 2, 7 * 50 / 256.0);
	pass_ms(fixture, 510);
	assert_near(fixture_pin(fixture, 1).duty, 200 / 256.0, 1e-6);
	assert_dark(fixture, 2);
}

static void a_fade_does_not_flash_a_pin_that_it_takes_from_a_program(void **state)
{
	struct fixture *fixture = *state;

	run_example(fixture, "gamma=1");
	assert_done(fixture, chipctl_fade(fixture->device, 1000));
	fixture_show(fixture, 2, BYTE_LEVEL(32));
	pass_ms(fixture, 1100);
	assert_near(fixture_pin(fixture, 2).peak_ma, 7 * 32 / 256.0, 0.01);
}

static void the_other_chips_say_which_has_programs_and_fades(void **state)
{
	struct fixture *fixture = *state;
	struct chipctl_device *device = fixture_start(fixture, "aw21018", "");

	assert_refused(fixture, chipctl_start_program(device, 1, counter, 6, 0), "have it: aw9120");
	assert_refused(fixture, chipctl_control_program(device, CHIPCTL_PROGRAM_HOLD), "aw9120");
	assert_refused(fixture, chipctl_fade(device, 100), "have it: aw9120");
	assert_int_equal(fixture->transfers, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		FIXTURE_TEST(the_datasheets_example_breathes_at_the_set_current),
		FIXTURE_TEST(a_level_takes_a_pin_back_and_the_program_goes_on),
		FIXTURE_TEST(a_program_is_held_stepped_repeated_and_resumed),
		FIXTURE_TEST(a_program_starts_at_its_start_address),
		FIXTURE_TEST(the_interrupt_is_reported_once_and_answered_as_set),
		FIXTURE_TEST(all_256_words_are_read_back_and_cleared),
		FIXTURE_TEST(a_failed_reading_leaves_the_program_running_and_protected),
		FIXTURE_TEST(there_is_nothing_to_step_or_resume_without_a_program),
		FIXTURE_TEST(clearing_does_not_wake_the_chip),
		FIXTURE_TEST(a_program_is_loaded_again_after_power_loss_and_after_sleep),
		FIXTURE_TEST(no_power_cut_hands_other_pins_to_a_program),
		FIXTURE_TEST(equal_levels_go_in_one_command),
		FIXTURE_TEST(a_direct_fade_ramps_up_and_down_by_itself),
		FIXTURE_TEST(a_fade_does_not_flash_a_pin_that_it_takes_from_a_program),
		FIXTURE_TEST(the_other_chips_say_which_has_programs_and_fades),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
