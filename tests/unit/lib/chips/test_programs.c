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

#define stage(bench, pins, words, start)                                                           \
	assert_done(bench, chipctl_start_program((bench)->device, pins, words,                     \
						 sizeof(words) / sizeof((words)[0]), start))

static void control(struct bench *bench, enum chipctl_program_control what)
{
	assert_done(bench, chipctl_control_program(bench->device, what));
	pass_ms(bench, 1);
}

static void run_example(struct bench *bench, const char *settings)
{
	bench_start(bench, "aw9120", settings);
	stage(bench, ALL_PINS, example, 0);
	assert_done(bench, chipctl_commit(bench->device));
}

static void the_datasheets_example_breathes_at_the_set_current(void **state)
{
	struct bench *bench = *state;

	run_example(bench, "current=7mA");
	pass_ms(bench, 128);
	assert_ma(bench, 1, 7 * 64 / 256.0);
	pass_ms(bench, 300);
	assert_ma(bench, 1, 7 * 128 / 256.0);
	pass_ms(bench, 500);
	assert_dark(bench, 1);
	assert_true(cycles(bench, 1));
	assert_int_equal(bench_peek(bench, 0x55) | bench_peek(bench, 0x56), 0);
}

static void a_level_takes_a_pin_back_and_the_program_goes_on(void **state)
{
	struct bench *bench = *state;

	run_example(bench, "");
	pass_ms(bench, 400);
	bench_reopen(bench, "");
	bench_clear(bench);
	bench_show(bench, 13, FULL);
	assert_int_equal(bench_peek(bench, 0x56), 0x0001);
	assert_near(bench_pin(bench, 1).trough_ma, 3.5, 0.01);
	assert_true(cycles(bench, 1));
	assert_true(bench_pin(bench, 13).trough_ma > 6.9);
}

static void a_program_is_held_stepped_repeated_and_resumed(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "");
	stage(bench, FIRST_PIXEL, counter, 0);
	control(bench, CHIPCTL_PROGRAM_HOLD);
	assert_int_equal(bench_peek(bench, PCR), 0);
	control(bench, CHIPCTL_PROGRAM_STEP);
	bench_reopen(bench, "");
	control(bench, CHIPCTL_PROGRAM_REPEAT);
	control(bench, CHIPCTL_PROGRAM_REPEAT);
	assert_int_equal(bench_peek(bench, PCR), 1);
	assert_int_equal(bench_peek(bench, 0x62), 3);
	assert_dark(bench, 1);
	control(bench, CHIPCTL_PROGRAM_RESUME);
	assert_ma(bench, 3, 1.75);
	assert_dark(bench, 4);
}

static void a_program_starts_at_its_start_address(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "");
	stage(bench, FIRST_PIXEL, counter, 4);
	assert_done(bench, chipctl_commit(bench->device));
	pass_ms(bench, 1);
	assert_int_equal(bench_peek(bench, 0x5f), 4);
	assert_int_equal(bench_peek(bench, 0x62), 0);
	assert_ma(bench, 1, 3.5);
	assert_refused(bench, chipctl_start_program(bench->device, 1, counter, 6, 6), "start");
}

static void the_interrupt_is_reported_once_and_answered_as_set(void **state)
{
	static const char *const settings[] = {"", "interrupt=on,after-interrupt=hold",
					       "interrupt=on"};
	struct bench *bench = *state;

	for (size_t i = 0; i < 3; i++) {
		bench_start(bench, "aw9120", settings[i]);
		stage(bench, FIRST_PIXEL, counter, 0);
		assert_done(bench, chipctl_commit(bench->device));
		pass_ms(bench, 1);
		assert_int_equal(flags_of(bench), i ? CHIPCTL_FLAG_PATTERN_ENDED : 0);
		pass_ms(bench, 1);
		assert_int_equal(flags_of(bench), 0);
		assert_ma(bench, 1, i == 2 ? 3.5 : 1.75);
	}
}

static void all_256_words_are_read_back_and_cleared(void **state)
{
	struct bench *bench = *state;
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
	uint16_t read[CHIPCTL_PROGRAM_WORDS];

	for (unsigned i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
		words[i] = (uint16_t)(0xbf00 | i);
	bench_start(bench, "aw9120", "write-protect=on");
	set_levels(bench, CHIPCTL_CHANNEL(4), FULL);
	stage(bench, FIRST_PIXEL, words, 0);
	assert_done(bench, chipctl_commit(bench->device));
	assert_done(bench, chipctl_read_program(bench->device, read));
	assert_memory_equal(read, words, sizeof(words));
	assert_int_equal(bench_peek(bench, PMD), 2);
	assert_int_equal(bench_peek(bench, WPR), 0);

	control(bench, CHIPCTL_PROGRAM_CLEAR);
	assert_done(bench, chipctl_read_program(bench->device, read));
	for (unsigned i = 0; i < CHIPCTL_PROGRAM_WORDS; i++)
		assert_int_equal(read[i], 0);
	assert_dark(bench, 1);
	assert_ma(bench, 4, 7);
	assert_int_equal(bench_peek(bench, WPR), 0);
}

static void a_failed_reading_leaves_the_program_running_and_protected(void **state)
{
	struct bench *bench = *state;
	uint16_t read[CHIPCTL_PROGRAM_WORDS];

	for (unsigned failing = 1; failing <= 516; failing += failing == 8 ? 504 : 1) {
		run_example(bench, "write-protect=on");
		bench_clear(bench);
		bench->fail_at = failing;
		chipctl_read_program(bench->device, read);
		assert_true(bench->transfers >= failing);
		assert_int_equal(bench_peek(bench, WPR), 0);
		assert_true(cycles(bench, 1));
	}
}

static void there_is_nothing_to_step_or_resume_without_a_program(void **state)
{
	struct bench *bench = *state;
	struct chipctl_device *device = bench_start(bench, "aw9120", "");

	bench_show(bench, 1, FULL);
	assert_int_equal(chipctl_control_program(device, CHIPCTL_PROGRAM_STEP), -ENOEXEC);
	assert_int_equal(chipctl_control_program(device, CHIPCTL_PROGRAM_RESUME), -ENOEXEC);
	control(bench, CHIPCTL_PROGRAM_HOLD);
	assert_int_equal(flags_of(bench), 0);
}

static void clearing_does_not_wake_the_chip(void **state)
{
	struct bench *bench = *state;

	run_example(bench, "");
	bench_show(bench, 20, FULL);
	assert_done(bench, chipctl_sleep(bench->device));
	assert_int_equal(chipctl_control_program(bench->device, CHIPCTL_PROGRAM_STEP), -ENOEXEC);
	control(bench, CHIPCTL_PROGRAM_CLEAR);
	assert_dark(bench, 20);
	assert_done(bench, chipctl_wake(bench->device));
	assert_ma(bench, 20, 7);
	assert_false(cycles(bench, 1));
}

static void a_program_is_loaded_again_after_power_loss_and_after_sleep(void **state)
{
	struct bench *bench = *state;

	run_example(bench, "");
	bench_inject(bench, SIM_POWER_LOSS, 0);
	bench_reopen(bench, "");
	bench_show(bench, 20, FULL);
	assert_true(cycles(bench, 1));
	assert_done(bench, chipctl_sleep(bench->device));
	assert_done(bench, chipctl_wake(bench_reopen(bench, "")));
	assert_true(cycles(bench, 1));
}

static void equal_levels_go_in_one_command(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "gamma=1");
	show_levels(bench, ALL_PINS, 0);
	bench_clear(bench);
	show_levels(bench, ALL_PINS, BYTE_LEVEL(0x40));
	assert_string_equal(bench->writes, "61:bf,40");
}

static void a_direct_fade_ramps_up_and_down_by_itself(void **state)
{
	struct bench *bench = *state;

	bench_start(bench, "aw9120", "gamma=1");
	bench_show(bench, 2, BYTE_LEVEL(100));
	bench_clear(bench);
	assert_done(bench, chipctl_fade(bench->device, 1000));
	set_levels(bench, CHIPCTL_CHANNEL(2), 0);
	bench_show(bench, 1, BYTE_LEVEL(200));
	/* 200 steps of 5 ms, and 100 of 10 ms. */
	assert_string_equal(bench->writes, "61:80,09 61:e0,c8 61:81,13 61:c1,64");
	pass_ms(bench, 500);
	assert_ma(bench, 1, 7 * 100 / 256.0);
	assert_ma(bench, 2, 7 * 50 / 256.0);
	pass_ms(bench, 510);
	assert_near(bench_pin(bench, 1).duty, 200 / 256.0, 1e-6);
	assert_dark(bench, 2);
}

static void a_fade_does_not_flash_a_pin_that_it_takes_from_a_program(void **state)
{
	struct bench *bench = *state;

	run_example(bench, "gamma=1");
	assert_done(bench, chipctl_fade(bench->device, 1000));
	bench_show(bench, 2, BYTE_LEVEL(32));
	pass_ms(bench, 1100);
	assert_near(bench_pin(bench, 2).peak_ma, 7 * 32 / 256.0, 0.01);
}

static void the_other_chips_say_which_has_programs_and_fades(void **state)
{
	struct bench *bench = *state;
	struct chipctl_device *device = bench_start(bench, "aw21018", "");

	assert_refused(bench, chipctl_start_program(device, 1, counter, 6, 0), "have it: aw9120");
	assert_refused(bench, chipctl_control_program(device, CHIPCTL_PROGRAM_HOLD), "aw9120");
	assert_refused(bench, chipctl_fade(device, 100), "have it: aw9120");
	assert_int_equal(bench->transfers, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		BENCH_TEST(the_datasheets_example_breathes_at_the_set_current),
		BENCH_TEST(a_level_takes_a_pin_back_and_the_program_goes_on),
		BENCH_TEST(a_program_is_held_stepped_repeated_and_resumed),
		BENCH_TEST(a_program_starts_at_its_start_address),
		BENCH_TEST(the_interrupt_is_reported_once_and_answered_as_set),
		BENCH_TEST(all_256_words_are_read_back_and_cleared),
		BENCH_TEST(a_failed_reading_leaves_the_program_running_and_protected),
		BENCH_TEST(there_is_nothing_to_step_or_resume_without_a_program),
		BENCH_TEST(clearing_does_not_wake_the_chip),
		BENCH_TEST(a_program_is_loaded_again_after_power_loss_and_after_sleep),
		BENCH_TEST(equal_levels_go_in_one_command),
		BENCH_TEST(a_direct_fade_ramps_up_and_down_by_itself),
		BENCH_TEST(a_fade_does_not_flash_a_pin_that_it_takes_from_a_program),
		BENCH_TEST(the_other_chips_say_which_has_programs_and_fades),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
