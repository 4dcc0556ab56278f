/* The master brightness and the budget, in the currents that the drivers work out. */
#include <string.h>

#include "rig/fixture_show.h"

#define BUDGET_UA 100000
#define BUDGETED STAGE_TOP STAGE_SIDE "[ledd]\nbudget = 100mA\n"
#define ONE_CHIP "[device d]\nchip = %s\nbus = sim\ncurrent = 20mA\n"

static size_t chip_count(void)
{
	unsigned count = 0;

	while (chipctl_chip_name(count))
		count++;
	return count;
}

/* A section for the chip at this index, at 20 mA or less. */
static const char *one_chip(size_t index)
{
	const char *name = chipctl_chip_name((unsigned)index);

	return scratch_text(ONE_CHIP "%s", name, strstr(name, "3218") ? "rext = 3.8k\n" : "");
}

static uint32_t draw_of(size_t device, const struct picture *picture)
{
	return chipctl_picture_draw(stage.show->config->devices[device].handle, &picture->light);
}

/* The chips start dark, and stay so through a picture that only reads. */
static uint32_t shown_draw(size_t device, const struct picture *picture)
{
	return picture->only_reads ? 0 : draw_of(device, picture);
}

static uint32_t wanted_draw(size_t device)
{
	return draw_of(device, &outputs_at(&stage.show->outputs, device)->wanted);
}

/* Two buses, each of which shows a picture some time after it was given it. */
struct buses {
	struct picture given[2];
	uint32_t showing[2];
};

static void hand_out(struct buses *buses)
{
	uint32_t worst = 0;

	for (size_t i = 0; i < 2; i++) {
		const struct picture *picture = outputs_release(&stage.show->outputs, i);

		if (picture)
			buses->given[i] = *picture;

		const uint32_t given = shown_draw(i, &buses->given[i]);

		worst += given > buses->showing[i] ? given : buses->showing[i];
	}
	assert_in_range(worst, 0, BUDGET_UA);
}

static void arrive(struct buses *buses, size_t device)
{
	const struct picture *picture = &buses->given[device];

	buses->showing[device] = shown_draw(device, picture);
	show_confirm(stage.show, device,
		     &(struct report){.revision = picture->revision, .draw = picture->draw});
	hand_out(buses);
}

static void settle(struct buses *buses)
{
	hand_out(buses);
	for (size_t i = 0; i < 6; i++)
		arrive(buses, i % 2);
}

static void the_first_frame_keeps_the_budget(void **state)
{
	(void)state;
	for (size_t i = 0; i < chip_count(); i++) {
		stage_open(
			scratch_text("%s[ledd]\nbudget = 100mA\nstartup = solid\n", one_chip(i)));
		assert_in_range(draw_of(0, outputs_release(&stage.show->outputs, 0)),
				BUDGET_UA * 9 / 10, BUDGET_UA);
		assert_string_equal(stage_asked("1"), "255");
	}
}

static void light_within_the_budget_is_left_alone(void **state)
{
	(void)state;
	stage_open(BUDGETED);
	run_ok("set top:1-9 on");
	assert_int_equal(outputs_at(&stage.show->outputs, 0)->wanted.light.dimming.budget_scale,
			 FULL_LEVEL);
}

static void a_rise_waits_for_the_other_bus_to_fall(void **state)
{
	struct buses buses = {0};

	(void)state;
	stage_open(BUDGETED);
	run_ok("set top on");
	settle(&buses);
	run_ok("set top off side on");
	hand_out(&buses);
	arrive(&buses, 1);
	assert_int_equal(buses.showing[1], 0);
	settle(&buses);
	assert_in_range(buses.showing[1], BUDGET_UA * 9 / 10, BUDGET_UA);
}

static void no_order_of_arrival_exceeds_the_budget(void **state)
{
	struct buses buses = {0};
	uint32_t dice = 1;

	(void)state;
	stage_open(BUDGETED);
	run_ok("play spin period=300ms");
	for (unsigned i = 0; i < 3000; i++) {
		dice = dice * 1664525 + 1013904223;
		if (i % 97 == 0)
			run_ok(i % 2 ? "blink side on period=50ms repeat=4"
				     : "set top on duration=90ms");
		stage_pass(10 * MILLISECOND);
		hand_out(&buses);
		if (dice >> 30)
			arrive(&buses, dice >> 29 & 1);
	}
	run_ok("set all on");
	settle(&buses);
	assert_in_range(buses.showing[0] + buses.showing[1], BUDGET_UA * 9 / 10, BUDGET_UA);
}

static void a_lit_chip_that_fails_keeps_its_share(void **state)
{
	struct buses buses = {0};

	(void)state;
	stage_open(BUDGETED);
	run_ok("set top:1-6 on");
	settle(&buses);

	struct report report = outputs_at(&stage.show->outputs, 0)->report;

	report.failing = true;
	show_confirm(stage.show, 0, &report);
	run_ok("set top off side on");
	assert_in_range(wanted_draw(1), 35000, BUDGET_UA - report.draw);
	report.failing = false;
	show_confirm(stage.show, 0, &report);
	settle(&buses);
	assert_in_range(buses.showing[1], BUDGET_UA * 9 / 10, BUDGET_UA);
}

static void light_never_falls_as_brightness_rises(void **state)
{
	static const unsigned levels[] = {1, 30, 128, 255};

	(void)state;
	for (size_t i = 0; i < chip_count() * ARRAY_SIZE(levels); i++) {
		uint32_t last = 1;

		stage_open(one_chip(i / ARRAY_SIZE(levels)));
		run_ok(scratch_text("set 1 %u", levels[i % ARRAY_SIZE(levels)]));
		run_ok("brightness 0");
		assert_int_equal(wanted_draw(0), 0);
		for (unsigned step = 0; step < 200; step++) {
			run_ok("brightness +0.5%");
			assert_in_range(wanted_draw(0), last, UINT32_MAX);
			last = wanted_draw(0);
		}
	}
}

static void brightness_steps_stop_at_the_ends(void **state)
{
	(void)state;
	stage_open(STAGE_TOP);
	run_ok("brightness +10%");
	assert_int_equal(stage.show->brightness, FULL_LEVEL);
	for (unsigned i = 0; i < 10; i++) {
		assert_int_equal(percent_of(stage.show->brightness), 100 - 10 * i);
		run_ok("brightness -10%");
	}
	assert_int_equal(percent_of(stage.show->brightness), 1);
	run_ok("brightness 0");
	run_ok("brightness -10");
	assert_int_equal(stage.show->brightness, 0);
	run_ok("brightness +10");
	assert_int_equal(percent_of(stage.show->brightness), 10);
}

static void a_slow_fade_takes_every_step_of_the_chip(void **state)
{
	unsigned steps = 0;
	uint32_t last = 0;

	(void)state;
	/* With gamma 1, 5% is 208 of the 4095 steps; levels of one byte would take 13. */
	stage_open(scratch_text(ONE_CHIP "gamma = 1\ndimming = pwm\n", "aw21018"));
	run_ok("set 1 5% fade=30s");
	for (unsigned i = 0; i < 3000; i++) {
		stage_pass(10 * MILLISECOND);
		assert_in_range(wanted_draw(0), last, UINT32_MAX);
		steps += wanted_draw(0) != last;
		last = wanted_draw(0);
	}
	assert_in_range(steps, 208, 209);
	assert_still();
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_first_frame_keeps_the_budget),
		cmocka_unit_test(light_within_the_budget_is_left_alone),
		cmocka_unit_test(a_rise_waits_for_the_other_bus_to_fall),
		cmocka_unit_test(no_order_of_arrival_exceeds_the_budget),
		cmocka_unit_test(a_lit_chip_that_fails_keeps_its_share),
		cmocka_unit_test(light_never_falls_as_brightness_rises),
		cmocka_unit_test(brightness_steps_stop_at_the_ends),
		cmocka_unit_test(a_slow_fade_takes_every_step_of_the_chip),
	};

	return run_on_stage(tests);
}
