/* A clock's scene in virtual time, on a machine whose wall clock can jump. */
#include <stdlib.h>

#include "daemon/monitor/play_line.h"
#include "layers/saving/saved.h"
#include "rig/fixture_show.h"

/* 00:00 UTC on Monday, 5 January 2026. */
#define MONDAY (UINT64_C(1767571200) * SECOND)
#define AT(hour, minute) (MONDAY + ((hour)*60 + (minute)) * MINUTE)

#define SUNRISE                                                                                    \
	"[scene dawn]\ncolor = 10\nduration = 5min\nthen = rise\n"                                 \
	"[scene rise]\nstep = 10 hold=1s\nstep = 255 fade=599s\nrepeat = 1\nthen = day\n"          \
	"[scene day]\ncolor = 255\n"                                                               \
	"[monitor m]\nsource = clock 06:45-07:30 mon-fri\nscene = dawn\ntarget = led\n"

static struct tracker tracker;
static uint64_t offset;
static unsigned readings;
static unsigned requests;

static void read_clock(void)
{
	const struct monitor *monitor = &stage.show->config->monitors[0];
	const struct display before = tracker.display;
	struct reading reading;
	struct error note;

	schedule_read(&monitor->source.schedule, stage.now + offset, &reading);
	assert_false(tracker_update(&tracker, monitor, &reading, stage.now, &note));
	readings++;
	if (display_is_same(before, tracker.display))
		return;
	requests++;
	if (tracker.display.kind == DISPLAY_NOTHING) {
		run_ok("stop m");
		return;
	}

	char *line = play_line(monitor, tracker.display, 100, stage.now);

	run_ok(line);
	free(line);
}

/* To the monotonic clock, a suspend is such a jump too. */
static void jump_to(uint64_t wall)
{
	offset = stage.show->stack.wall_offset = wall - stage.now;
	read_clock();
}

static void boot_at(const char *sections, uint64_t wall)
{
	setenv("TZ", "UTC0", 1);
	stage_open(scratch_text(STAGE_LIGHTS "[ledd]\nfps = 1\n%s", sections));
	tracker = (struct tracker){0};
	readings = requests = 0;
	jump_to(wall);
}

static unsigned level_at(uint64_t wall)
{
	while (tracker.next_reading <= wall - offset) {
		stage_pass(tracker.next_reading - stage.now);
		read_clock();
	}
	stage_pass(wall - offset - stage.now);
	return stage_level("led");
}

#define assert_near(level, right) assert_in_range(level, (right)-200, (right) + 200)

static void it_is_read_only_at_its_edges(void **state)
{
	(void)state;
	boot_at(SUNRISE, MONDAY);
	assert_int_equal(level_at(AT(6, 45) - 1), 0);
	assert_int_equal(level_at(AT(6, 45)), 10 * 257);
	assert_int_equal(level_at(AT(7, 30) - 1), FULL_LEVEL);
	assert_int_equal(level_at(AT(7, 30)), 0);
	level_at(MONDAY + 7 * DAY);
	assert_int_equal(readings, 1 + 5 * 2);
}

static void a_sunrise_goes_on_at_the_right_point_after_a_power_cut_or_a_jump(void **state)
{
	unsigned right[50];

	(void)state;
	boot_at(SUNRISE, MONDAY);
	for (unsigned minute = 0; minute < ARRAY_SIZE(right); minute++)
		right[minute] = level_at(AT(6, 45 + minute)) + 200;
	assert_in_range(right[10], FULL_LEVEL / 3, 2 * FULL_LEVEL / 3);

	for (unsigned minute = 0; minute + 4 < ARRAY_SIZE(right); minute++) {
		const uint64_t wall = AT(6, 45 + minute);
		/* A power cut, a clock that starts in 1970, a suspend, and a clock that was fast.
		 */
		const uint64_t boots[] = {wall, 0, AT(6, 46), AT(7, 20)};

		boot_at(SUNRISE, boots[minute % ARRAY_SIZE(boots)]);
		jump_to(wall);
		assert_near(level_at(wall) + 200, right[minute]);
		assert_near(level_at(wall + 4 * MINUTE) + 200, right[minute + 4]);
	}
}

static void a_value_travels_from_the_start_of_the_span(void **state)
{
	(void)state;
	boot_at("[scene timer]\nlike = countdown\nduration = 40min\n"
		"[monitor m]\nsource = clock 06:45-07:30\nlike = timer\ntarget = led\n",
		AT(6, 55));
	assert_in_range(level_at(AT(7, 5)), FULL_LEVEL / 2 - 300, FULL_LEVEL / 2 + 300);
}

static void a_slight_step_of_the_clock_leaves_a_lamp_off(void **state)
{
	(void)state;
	boot_at(SUNRISE, AT(6, 55));
	run_ok("off led");
	jump_to(AT(6, 55) - 300 * MILLISECOND);
	assert_int_equal(level_at(AT(7, 10)), 0);
	assert_int_equal(requests, 1);
	assert_int_equal(level_at(AT(7, 10) + DAY), FULL_LEVEL);
}

/* Reboots with `remember`. The monitor's layer is not saved, so it is asked for anew. */
static void reboot_at(uint64_t wall)
{
	run_ok("stop m");

	char *saved = saved_format_remembered(stage.show, stage.now);
	struct error error;

	boot_at(SUNRISE, 0);
	assert_int_equal(saved_restore(stage.show, saved, AFTER_REBOOT, stage.now, &error), 0);
	free(saved);
	jump_to(wall);
}

static void a_sunrise_that_was_switched_off_stays_so_through_a_reboot(void **state)
{
	(void)state;
	for (unsigned i = 0; i < 2; i++) {
		boot_at(SUNRISE, AT(6, 0));
		run_ok("set led 1");
		run_ok("off led");
		level_at(AT(6, 50));
		reboot_at(AT(7, 5));
		assert_int_equal(level_at(AT(7, 6)), FULL_LEVEL);
		run_ok(i ? "off all" : "toggle led");
		reboot_at(AT(7, 10));
		assert_int_equal(level_at(AT(7, 11)), 0);
		run_ok(i ? "on all" : "on led");
		assert_int_equal(level_at(AT(7, 12)), FULL_LEVEL);
		run_ok("off led");
		assert_int_equal(level_at(AT(7, 10) + DAY), FULL_LEVEL);
	}
}

static void on_lights_a_lamp_that_has_a_sunrise(void **state)
{
	(void)state;
	boot_at(SUNRISE, AT(12, 0));
	run_ok("on led");
	assert_int_equal(stage_level("led"), FULL_LEVEL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(it_is_read_only_at_its_edges),
		cmocka_unit_test(a_sunrise_goes_on_at_the_right_point_after_a_power_cut_or_a_jump),
		cmocka_unit_test(a_value_travels_from_the_start_of_the_span),
		cmocka_unit_test(a_slight_step_of_the_clock_leaves_a_lamp_off),
		cmocka_unit_test(a_sunrise_that_was_switched_off_stays_so_through_a_reboot),
		cmocka_unit_test(on_lights_a_lamp_that_has_a_sunrise),
	};

	return run_on_stage(tests);
}
