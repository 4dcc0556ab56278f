/* From readings to the light, in virtual time: the tracker's requests are played on a show. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/monitor/play_line.h"
#include "rig/fixture_show.h"

static const struct monitor *monitor;
static struct tracker tracker;
static unsigned requests;
static unsigned log_lines;

static void begin(const char *keys)
{
	stage_open(scratch_text(STAGE_LIGHTS "[monitor m]\n%s", keys));
	monitor = &stage.show->config->monitors[0];
	tracker = (struct tracker){.next_reading = tracker_next_on_grid(monitor, stage.now)};
	requests = log_lines = 0;
}

static void take(struct reading reading)
{
	const struct display before = tracker.display;
	struct error note;

	if (tracker.next_reading > stage.now)
		stage_pass(tracker.next_reading - stage.now);
	log_lines += tracker_update(&tracker, monitor, &reading, stage.now, &note);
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

static void take_number(double number, unsigned times)
{
	while (times--)
		take((struct reading){.number = number});
}

static void take_empty(uint64_t time)
{
	for (const uint64_t end = tracker.next_reading + time; tracker.next_reading < end;)
		take((struct reading){.result = -ENODATA});
}

static void take_count(uint64_t count)
{
	take((struct reading){.yes = true, .count = count});
}

/* The light `led` at four moments of the next 100 ms, as '#' for lit and '.' for dark. */
static const char *flicker(void)
{
	static char marks[5];

	for (size_t i = 0; i < 4; i++) {
		stage_pass(i ? 24 * MILLISECOND : 12 * MILLISECOND);
		marks[i] = stage_level("led") ? '#' : '.';
	}
	return marks;
}

static void test_a_verdict_waits_for_the_delay_and_outlasts_a_gap(void **state)
{
	(void)state;
	begin("source = file /a\nwhen = above 70\nfor = 3s\non-yes = on led\non-no = off led");
	take_number(90, 3);
	assert_int_equal(tracker.verdict, VERDICT_NONE);
	take_number(90, 1);
	assert_int_equal(tracker.verdict, VERDICT_YES);
	take((struct reading){.result = -ENOENT});
	take_number(10, 3);
	assert_int_equal(tracker.verdict, VERDICT_YES);
	take_number(10, 1);
	assert_int_equal(tracker.verdict, VERDICT_NO);
	assert_int_equal(requests, 0);

	begin("source = file /a\nwhen = below 70\nfor = 0\non-yes = on led\ntarget = dot");
	take_number(10, 1);
	assert_int_equal(tracker.verdict, VERDICT_YES);
	assert_layers("m");
}

static void test_a_number_is_scaled_and_clamped(void **state)
{
	(void)state;
	begin("source = file /a\ntarget = ring\ncolor = red\nmin = 20\nmax = 60");
	take_number(40, 1);
	assert_shown("ring", "ff0000 ff0000 000000 000000");
	take_number(1e300, 1);
	assert_shown("ring", "ff0000 ff0000 ff0000 ff0000");
	take_number(-5, 1);
	assert_shown("ring", "000000 000000 000000 000000");

	begin("source = battery\ntarget = ring\ncolor = red\nmin = 100\nmax = 0");
	take_number(75, 1);
	assert_shown("ring", "ff0000 000000 000000 000000");
}

static void test_clear_activity_flickers_over_what_is_beneath(void **state)
{
	(void)state;
	begin("source = disk sda\ntarget = dot\nrest = off\nbackground = clear\ncolor = red");
	run_ok("set dot blue priority=10");
	take_count(0);
	assert_shown("dot", "0000ff");
	take_count(1);
	assert_shown("dot", "ff0000");
	stage_pass(60 * MILLISECOND);
	assert_shown("dot", "0000ff");
}

static void test_noise_sends_nothing_but_a_slow_drift_shows(void **state)
{
	(void)state;
	begin("source = cpu\ntarget = ring");
	for (unsigned i = 0; i < 100; i++)
		take_number(i % 3, 1);
	assert_int_equal(requests, 1);
	assert_shown("ring:1", "000000");
	for (unsigned tenths = 0; tenths <= 1000; tenths++)
		take_number(tenths / 10.0, 1);
	assert_shown("ring:4", "ffffff");
	assert_in_range(requests, 30, 42);
}

static void test_a_number_that_would_look_the_same_is_not_sent(void **state)
{
	(void)state;
	begin("source = memory\ntarget = dot\neffect = gauge\ncolor = lime lime red");
	take_number(5, 1);
	take_number(30, 1);
	assert_int_equal(requests, 1);
	take_number(100, 1);
	assert_shown("dot", "ff0000");
}

static void test_a_condition_takes_its_time_both_ways(void **state)
{
	(void)state;
	begin("source = temperature\nwhen = above 75\nfor = 10s\ntarget = led");
	take_number(75, 20);
	take_number(76, 10);
	assert_layers("");
	take_number(76, 1);
	assert_shown("led", "255");
	take_number(60, 10);
	assert_shown("led", "255");
	take_number(60, 1);
	assert_layers("");
}

static void test_a_value_that_hovers_does_not_flap(void **state)
{
	(void)state;
	begin("source = battery\nwhen = below 20\ntarget = led");
	for (unsigned round = 0; round < 2; round++) {
		for (unsigned i = 0; i < 50; i++)
			take_number(i % 2 ? 19.9 : 20.1, 2);
		assert_int_equal(requests, round);
		take_number(19, 3);
	}
	assert_shown("led", "255");
}

static void test_a_failing_source_is_told_once_and_shows_nothing(void **state)
{
	(void)state;
	begin("source = file /a\nwhen = below 5\ntarget = led");
	for (unsigned round = 1; round <= 2; round++) {
		take_number(1, 3);
		assert_layers("m");
		take((struct reading){.result = -ENOENT});
		assert_layers("");
		for (unsigned i = 0; i < 9; i++)
			take((struct reading){.result = -EIO});
		assert_layers("");
		assert_int_equal(log_lines, round);
	}
}

static void test_a_file_that_is_being_rewritten_keeps_its_light(void **state)
{
	(void)state;
	begin("source = file /a\ntarget = led");
	take_number(100, 1);
	take((struct reading){.result = -ENODATA});
	take_number(100, 1);
	assert_int_equal(requests + log_lines, 1);
	take_empty(EMPTY_PATIENCE);
	assert_layers("m");
	take_empty(SECOND);
	assert_layers("");
	assert_int_equal(log_lines, 1);
}

static void test_a_file_that_is_often_empty_raises_its_alarm_and_keeps_it(void **state)
{
	(void)state;
	for (uint64_t phase = 0; phase < 5 * SECOND; phase += SECOND / 4) {
		begin(scratch_text("source = file /a\nwhen = above 70\nfor = 10s\ninterval = %ds",
				   phase % SECOND ? 1 : 5));
		for (const uint64_t end = stage.now + MINUTE; stage.now < end;) {
			const bool is_empty =
				(tracker.next_reading + phase) % (5 * SECOND) < 3 * SECOND / 2;

			take((struct reading){.result = is_empty ? -ENODATA : 0, .number = 90});
		}
		assert_layers("m");
		assert_int_equal(requests, 1);
		assert_int_equal(log_lines, 0);
	}
}

static void test_failures_do_not_put_an_alarm_off_or_bring_back_an_old_one(void **state)
{
	(void)state;
	begin("source = file /a\nwhen = above 70\nfor = 10s");
	for (unsigned i = 0; i < 4; i++) {
		take((struct reading){.result = -ENOENT});
		take_number(90, 2);
	}
	assert_layers("m");
	take((struct reading){.result = -ETIMEDOUT});
	take_number(20, 1);
	assert_layers("");
}

static void test_a_file_that_stays_empty_does_not_match(void **state)
{
	(void)state;
	begin("source = file /a\nmatch = ok\nwhen = no\nfor = 0");
	take_empty(EMPTY_PATIENCE);
	assert_layers("");
	take_empty(SECOND);
	assert_layers("m");
}

static void test_a_disks_sensor_is_left_alone_unless_an_interval_is_given(void **state)
{
	const struct reading hot = {.number = 65, .interval = 10 * MINUTE};

	(void)state;
	begin("source = temperature drivetemp\nwhen = above 55");
	take(hot);
	assert_int_equal(tracker.next_reading - stage.now, 2 * SECOND);
	take(hot);
	assert_layers("m");
	assert_int_equal(tracker.next_reading - stage.now, 10 * MINUTE);
	begin("source = temperature drivetemp\ninterval = 5s");
	take(hot);
	assert_int_equal(tracker.next_reading - stage.now, 5 * SECOND);
}

static void test_a_missing_disk_is_a_no_but_an_unreadable_one_is_unknown(void **state)
{
	(void)state;
	begin("source = disk sda\nwhen = no\nfor = 0\ntarget = led");
	take((struct reading){.result = -ENOENT});
	assert_shown("led", "255");
	take((struct reading){.result = -EACCES});
	assert_layers("");
}

static void test_under_voltage_lasts_a_minute(void **state)
{
	(void)state;
	begin("source = under-voltage\ntarget = led");
	take((struct reading){.yes = true});
	take_number(0, 59);
	assert_shown("led", "255");
	take_number(0, 4);
	assert_layers("");
}

static void test_activity_flickers_at_one_rate_with_one_request(void **state)
{
	(void)state;
	begin("source = disk sda\ntarget = led");
	take_count(500);
	take_count(500);
	assert_string_equal(flicker(), "####");
	for (uint64_t i = 1; i <= 20; i++) {
		take_count(500 + i * i);
		assert_string_equal(flicker(), "..##");
	}
	take_count(900);
	assert_string_equal(flicker(), "####");
	assert_int_equal(requests, 3);
	assert_still();
}

static void test_a_light_that_rests_dark_flashes_for_one_event(void **state)
{
	(void)state;
	begin("source = net eth0\ntarget = led\nrest = off");
	take_count(1);
	assert_shown("led", "0");
	take_count(2);
	assert_string_equal(flicker(), "##..");
	take_count(2);
	assert_string_equal(flicker(), "....");
}

static void test_a_reset_or_another_device_is_no_activity(void **state)
{
	(void)state;
	begin("source = disk /dev/a\ntarget = led");
	take((struct reading){.yes = true, .count = 50, .found = "sda"});
	take((struct reading){.yes = true, .count = 3, .found = "sda"});
	take((struct reading){.yes = true, .count = 900, .found = "sdb"});
	assert_int_equal(requests, 1);
	assert_int_equal(log_lines, 2);
}

static void test_off_holds_until_on_whatever_the_source_does(void **state)
{
	(void)state;
	begin("source = net eth0\ntarget = led\ncolor = 40");
	take_count(1);
	run_ok("off led");
	take_count(2);
	assert_string_equal(flicker(), "....");
	take((struct reading){.yes = false});
	run_ok("on led");
	assert_shown("led", "0");
	/* A link that comes back is neither activity nor a reset. */
	take_count(2);
	assert_shown("led", "40");
	assert_int_equal(log_lines, 0);
}

static void test_a_scene_lasts_as_long_as_the_condition_unless_the_monitor_ends_it(void **state)
{
	(void)state;
	begin("source = cpu\nwhen = above 1\nfor = 0\nscene = error");
	take_number(5, 30);
	assert_layers("m");
	assert_int_equal(play_line_lifetime(monitor, tracker.display), NEVER);

	begin("source = cpu\nwhen = above 1\nfor = 0\nscene = error\nduration = 5s");
	take_number(5, 5);
	assert_layers("m");
	take_number(5, 25);
	assert_layers("");
	assert_int_equal(play_line_lifetime(monitor, tracker.display), 5 * SECOND);
}

static uint64_t lifetime_with(const char *then)
{
	char keys[256];

	snprintf(keys, sizeof(keys),
		 "source = cpu\nwhen = above 1\nduration = 5s\nthen = %s\n"
		 "[scene twice]\neffect = blink\nperiod = 1s\nrepeat = 2\n"
		 "[scene circle]\nduration = 1s\nthen = circle",
		 then);
	begin(keys);
	return play_line_lifetime(monitor, (struct display){.kind = DISPLAY_SCENE});
}

static void test_the_scenes_that_follow_count_towards_a_layers_time(void **state)
{
	(void)state;
	assert_int_equal(lifetime_with("twice"), 7 * SECOND);
	assert_int_equal(lifetime_with("solid"), NEVER);
	assert_int_equal(lifetime_with("circle"), NEVER);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_verdict_waits_for_the_delay_and_outlasts_a_gap),
		cmocka_unit_test(test_a_number_is_scaled_and_clamped),
		cmocka_unit_test(test_clear_activity_flickers_over_what_is_beneath),
		cmocka_unit_test(test_noise_sends_nothing_but_a_slow_drift_shows),
		cmocka_unit_test(test_a_number_that_would_look_the_same_is_not_sent),
		cmocka_unit_test(test_a_condition_takes_its_time_both_ways),
		cmocka_unit_test(test_a_value_that_hovers_does_not_flap),
		cmocka_unit_test(test_a_failing_source_is_told_once_and_shows_nothing),
		cmocka_unit_test(test_a_file_that_is_being_rewritten_keeps_its_light),
		cmocka_unit_test(test_a_file_that_is_often_empty_raises_its_alarm_and_keeps_it),
		cmocka_unit_test(test_failures_do_not_put_an_alarm_off_or_bring_back_an_old_one),
		cmocka_unit_test(test_a_file_that_stays_empty_does_not_match),
		cmocka_unit_test(test_a_disks_sensor_is_left_alone_unless_an_interval_is_given),
		cmocka_unit_test(test_a_missing_disk_is_a_no_but_an_unreadable_one_is_unknown),
		cmocka_unit_test(test_under_voltage_lasts_a_minute),
		cmocka_unit_test(test_activity_flickers_at_one_rate_with_one_request),
		cmocka_unit_test(test_a_light_that_rests_dark_flashes_for_one_event),
		cmocka_unit_test(test_a_reset_or_another_device_is_no_activity),
		cmocka_unit_test(test_off_holds_until_on_whatever_the_source_does),
		cmocka_unit_test(
			test_a_scene_lasts_as_long_as_the_condition_unless_the_monitor_ends_it),
		cmocka_unit_test(test_the_scenes_that_follow_count_towards_a_layers_time),
	};

	return run_on_stage(tests);
}
