/* What `remember` brings back after a reboot, and when it is written. */
#include <stdlib.h>
#include <string.h>

#include "layers/saving/autosave.h"
#include "layers/saving/saved.h"
#include "rig/fixture_show.h"

#define SCENES                                                                                     \
	"[scene bell]\ntarget=ring:1\ncolor=gold\nwith=echo\n"                                     \
	"[scene echo]\ntarget=dot\ncolor=blue\npriority=20\n"                                      \
	"[scene glow]\ncolor=navy\n"                                                               \
	"[scene tick]\neffect=blink\nperiod=3s\nrepeat=1\nthen=tock\n"                             \
	"[scene tock]\neffect=blink\nperiod=4s\nrepeat=1\nthen=rest\n"                             \
	"[scene rest]\nduration=6s\nthen=tick\n"                                                   \
	"[scene day]\ncolor=white\n"                                                               \
	"[scene dawn]\nstep=white fade=10min\nrepeat=1\nthen=day\n"
#define INI STAGE_LIGHTS SCENES "[ledd]\nremember=yes\nfps=10\n"
#define STARTUP INI "startup=glow\n"

static const char version_1[] =
	"{\"version\":1,\"lit\":false,\"startup\":\"glow\",\"brightness\":26214,"
	"\"configured_brightness\":65535,\"layers\":["
	"{\"verb\":\"set\",\"scene\":\"\",\"words\":\"dot red\",\"device\":\"\","
	"\"name\":\"manual\",\"target\":\"dot\",\"with\":\"\",\"priority\":50,\"unnamed\":true,"
	"\"age\":1,\"parent\":0,\"start\":0,\"time\":0,\"pixels\":1,\"gaps\":[],"
	"\"sole_device\":\"side\"},"
	"{\"verb\":\"off\",\"scene\":\"\",\"words\":\"dot\",\"device\":\"\","
	"\"name\":\"manual\",\"target\":\"dot\",\"with\":\"\",\"priority\":50,\"unnamed\":true,"
	"\"age\":2,\"parent\":0,\"start\":0,\"time\":0,\"pixels\":1,\"gaps\":[],"
	"\"sole_device\":\"side\"},"
	"{\"verb\":\"\",\"scene\":\"dawn\",\"words\":\"target=led\",\"device\":\"\","
	"\"name\":\"dawn\",\"target\":\"\",\"with\":\"\",\"priority\":50,\"unnamed\":false,"
	"\"age\":3,\"parent\":0,\"start\":0,\"time\":540000000,\"pixels\":1,\"gaps\":[],"
	"\"sole_device\":\"side\"}],"
	"\"lights\":[{\"name\":\"ring\",\"brightness\":13107,\"configured_brightness\":65535}]}";

static struct autosave autosave;

static void open_bare(const char *ini)
{
	stage_open(ini);
	stack_clear(&stage.show->stack);
}

/* The clock is far behind that of the boot before. */
static int boot(const char *ini, const char *text)
{
	struct error error;

	open_bare(ini);
	stage.now = stage.show->ticks.epoch = stage.show->ticks.last = 8 * SECOND;
	return saved_restore(stage.show, text, AFTER_REBOOT, stage.now, &error);
}

static int reboot_with(const char *ini)
{
	char *text = saved_format_remembered(stage.show, stage.now);
	const int dropped = boot(ini, text);

	free(text);
	return dropped;
}

static void restart_dark(const char *ini)
{
	const uint64_t now = stage.now;
	char *text = saved_format(stage.show, false);
	struct error error;

	open_bare(ini);
	stage.now = stage.show->ticks.epoch = stage.show->ticks.last = now;
	assert_int_equal(saved_restore(stage.show, text, AFTER_RESTART, now, &error), 0);
	free(text);
}

static bool is_written(char *text)
{
	const bool written = text != NULL;

	free(text);
	return written;
}

/* Calls the autosave only when it asks for that, and counts the writes. */
static unsigned writes_in(uint64_t duration)
{
	const uint64_t end = stage.now + duration;
	unsigned writes = 0;

	for (;;) {
		const uint64_t tick = show_next_tick(stage.show);
		const uint64_t due = autosave_follow(&autosave, stage.show, stage.now);

		if (earlier(tick, due) > end)
			break;
		if (earlier(tick, due) > stage.now)
			stage.now = earlier(tick, due);
		if (tick <= due)
			autosave_tick(&autosave, stage.show, stage.now);
		else
			writes +=
				is_written(autosave_take(&autosave, stage.show, false, stage.now));
	}
	stage.now = end;
	return writes;
}

static void open_with_autosave(void)
{
	stage_open(STARTUP);
	autosave_start(&autosave, stage.show);
}

static void ordinary_layers_and_brightnesses_return_and_nothing_else(void **state)
{
	(void)state;
	stage_open(INI);
	run_ok("set ring red");
	run_ok("play bell");
	run_ok("set ring:2 blue priority=51");
	run_ok("set ring:3 blue duration=1h");
	run_ok("set ring:4 blue until=disconnect");
	run_ok("frame led 80");
	run_ok("set lamp lime");
	run_ok("off lamp");
	run_ok("brightness 40");
	run_ok("brightness dot 20");
	assert_int_equal(reboot_with(INI), 0);
	assert_string_equal(stage_asked("ring+dot+led"), "ffd700 ff0000 ff0000 ff0000 0000ff 0");
	assert_shown("dot+lamp", "000033 000000");
	assert_int_equal(stage.show->brightness, 26214);
	run_ok("on lamp");
	assert_shown("lamp", "00ff00");
	run_ok("stop bell");
	assert_shown("ring:1+dot", "ff0000 000000");
}

static void a_notice_takes_its_companions_with_it(void **state)
{
	(void)state;
	open_with_autosave();
	run_ok("play bell priority=70");
	assert_int_equal(writes_in(MINUTE), 0);
	autosave_free(&autosave);
}

static void a_scene_that_has_become_a_notice_stays_away(void **state)
{
	(void)state;
	stage_open(INI "[scene mine]\ncolor=red\n");
	run_ok("play mine");
	assert_int_equal(reboot_with(INI "[scene mine]\ncolor=red\npriority=90\n"), 1);
	assert_layers("");
}

static void the_start_up_scene_stays_off_if_it_was_switched_off(void **state)
{
	(void)state;
	stage_open(STARTUP);
	run_ok("set dot red fade=10min");
	assert_int_equal(reboot_with(STARTUP), 0);
	assert_shown("ring:1+dot", "000080 ff0000");
	run_ok("off");
	assert_int_equal(reboot_with(STARTUP), 0);
	assert_shown("ring:1+dot", "000000 000000");
	restart_dark(STARTUP);
	assert_shown("ring:1+dot", "000000 000000");
	assert_int_equal(reboot_with(INI "startup=day\n"), 0);
	assert_shown("ring:1", "000000");
	run_ok("on");
	assert_shown("ring:1+dot", "ffffff ff0000");
}

static void a_sunrise_goes_on_where_it_was_and_never_plays_again(void **state)
{
	(void)state;
	stage_open(INI);
	stage_pass(DAY);
	run_ok("play dawn target=led");
	stage_pass(6 * MINUTE);

	const unsigned level = stage_level("led");

	assert_int_equal(reboot_with(INI), 0);
	assert_int_equal(stage_level("led"), level);
	stage_pass(MINUTE);
	restart_dark(INI);
	stage_pass(3 * MINUTE - SECOND);
	assert_in_range(stage_level("led"), level + 1, FULL_LEVEL - 1);
	stage_pass(2 * SECOND);
	assert_int_equal(reboot_with(INI), 0);
	assert_shown("led", "255");
	assert_still();
}

static void a_file_of_version_1_opens(void **state)
{
	(void)state;
	assert_int_equal(boot(STARTUP, version_1), 0);
	assert_layers("dawn manual");
	assert_int_equal(stage.show->brightness, 26214);
	assert_true(show_next_end(stage.show) == stage.now + MINUTE);
	assert_shown("ring:1+dot", "000000 000000");
	run_ok("on dot");
	run_ok("set ring white");
	assert_shown("ring:1+dot", "333333 ff0000");
}

static void a_file_cut_anywhere_starts_nothing(void **state)
{
	char text[sizeof(version_1)] = "";
	struct error error;

	(void)state;
	open_bare(STARTUP);
	for (size_t length = 0; length + 1 < sizeof(text); length++) {
		assert_int_equal(saved_restore(stage.show, text, AFTER_REBOOT, stage.now, &error),
				 -EINVAL);
		text[length] = version_1[length];
	}
	assert_layers("");
}

static void only_a_change_of_what_is_remembered_is_written(void **state)
{
	(void)state;
	open_with_autosave();
	assert_true(autosave_follow(&autosave, stage.show, stage.now) == NEVER);
	for (unsigned pass = 0; pass < 3; pass++) {
		run_ok("blink ring red");
		assert_int_equal(writes_in(AUTOSAVE_INTERVAL), pass == 0);
	}
	run_ok("set ring blue priority=60");
	run_ok("set dot blue duration=10s");
	assert_int_equal(writes_in(MINUTE), 0);
	assert_false(is_written(autosave_take(&autosave, stage.show, true, stage.now)));
	run_ok("brightness ring 10");
	assert_int_equal(writes_in(MINUTE), 1);
	run_ok("play dawn target=led");
	assert_int_equal(writes_in(MINUTE), 1);
	run_ok("stop manual");
	assert_int_equal(writes_in(MINUTE), 1);
	run_ok("set ring blue priority=60");
	assert_int_equal(writes_in(MINUTE), 0);
	assert_true(is_written(autosave_take(&autosave, stage.show, true, stage.now)));
	autosave_free(&autosave);
}

static void scenes_that_follow_each_other_for_ever_are_written_once(void **state)
{
	(void)state;
	open_with_autosave();
	run_ok("play tick target=ring");
	assert_int_equal(writes_in(10 * MINUTE), 1);
	for (unsigned second = 0; second < 100; second++) {
		run_ok(scratch_text("set dot 0000%02x priority=60", second));
		assert_int_equal(writes_in(SECOND), 0);
	}
	run_ok("set led on");
	assert_int_equal(writes_in(MINUTE), 1);
	assert_true(is_written(autosave_take(&autosave, stage.show, true, stage.now)));
	autosave_free(&autosave);
}

static void the_scene_that_a_sunrise_ends_in_is_written(void **state)
{
	(void)state;
	open_with_autosave();
	run_ok("play dawn target=led");
	run_ok("set dot blue duration=20min");
	assert_int_equal(writes_in(MINUTE), 1);
	assert_int_equal(writes_in(DAY), 1);
	assert_false(is_written(autosave_take(&autosave, stage.show, true, stage.now)));
	autosave_free(&autosave);
}

static void writes_are_5_s_apart_and_no_change_waits_longer(void **state)
{
	uint64_t last_write = 0;
	uint64_t oldest_change = NEVER;
	unsigned writes = 0;

	(void)state;
	open_with_autosave();
	for (unsigned step = 0; step < 3000; step++) {
		/* Bursts and pauses of many lengths. */
		if (step < 2900 && step % (1 + step / 40) == 0) {
			show_set_brightness(stage.show, (uint16_t)step, 0, stage.now);
			stage.show->stack.lasting_changes++;
			oldest_change = earlier(oldest_change, stage.now);
		}
		if (is_written(autosave_take(&autosave, stage.show, false, stage.now))) {
			assert_true(writes++ == 0 || stage.now - last_write >= 5 * SECOND);
			last_write = stage.now;
			oldest_change = NEVER;
		}
		assert_true(oldest_change == NEVER || stage.now - oldest_change < 5 * SECOND);
		stage_pass(100 * MILLISECOND);
	}
	assert_true(oldest_change == NEVER);
	autosave_free(&autosave);
}

static void a_failed_write_is_tried_again_and_the_exit_does_not_wait(void **state)
{
	(void)state;
	open_with_autosave();
	run_ok("set ring red");
	assert_int_equal(writes_in(AUTOSAVE_DELAY), 1);
	autosave_invalidate(&autosave, NULL, stage.now);
	assert_int_equal(writes_in(AUTOSAVE_INTERVAL - 1), 0);
	assert_int_equal(writes_in(1), 1);
	run_ok("set ring blue");
	assert_true(is_written(autosave_take(&autosave, stage.show, true, stage.now)));
	autosave_free(&autosave);
}

static void after_a_restart_the_file_is_written_only_if_it_is_behind(void **state)
{
	(void)state;
	stage_open(STARTUP);
	run_ok("play bell");

	char *text = saved_format_remembered(stage.show, stage.now);

	restart_dark(STARTUP);
	for (unsigned is_behind = 0; is_behind < 2; is_behind++) {
		autosave_start(&autosave, stage.show);
		autosave_invalidate(&autosave, is_behind ? version_1 : text, stage.now);
		assert_int_equal(writes_in(MINUTE), is_behind);
		autosave_free(&autosave);
	}
	free(text);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ordinary_layers_and_brightnesses_return_and_nothing_else),
		cmocka_unit_test(a_notice_takes_its_companions_with_it),
		cmocka_unit_test(a_scene_that_has_become_a_notice_stays_away),
		cmocka_unit_test(the_start_up_scene_stays_off_if_it_was_switched_off),
		cmocka_unit_test(a_sunrise_goes_on_where_it_was_and_never_plays_again),
		cmocka_unit_test(a_file_of_version_1_opens),
		cmocka_unit_test(a_file_cut_anywhere_starts_nothing),
		cmocka_unit_test(only_a_change_of_what_is_remembered_is_written),
		cmocka_unit_test(scenes_that_follow_each_other_for_ever_are_written_once),
		cmocka_unit_test(the_scene_that_a_sunrise_ends_in_is_written),
		cmocka_unit_test(writes_are_5_s_apart_and_no_change_waits_longer),
		cmocka_unit_test(a_failed_write_is_tried_again_and_the_exit_does_not_wait),
		cmocka_unit_test(after_a_restart_the_file_is_written_only_if_it_is_behind),
	};

	return run_on_stage(tests);
}
