/* The layers that return after a restart. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/saving/saved.h"
#include "rig/fixture_show.h"

#define SCENES                                                                                     \
	"[scene bell]\ntarget=ring:1\ncolor=gold\nwith=echo\n"                                     \
	"[scene echo]\ntarget=dot\ncolor=blue\n"                                                   \
	"[scene after]\ncolor=green\n"
#define STARTUP "[ledd]\nstartup=idle\nfps=100\n"

/* As saved by version 0.1.0. */
static const char version_1[] =
	"{\"version\":1,\"lit\":true,\"startup\":\"\",\"brightness\":26214,"
	"\"configured_brightness\":65535,\"layers\":["
	"{\"verb\":\"set\",\"scene\":\"\",\"words\":\"ring "
	"red\",\"device\":\"\",\"name\":\"manual\","
	"\"target\":\"ring\",\"with\":\"\",\"priority\":50,\"unnamed\":true,\"age\":1,\"parent\":0,"
	"\"start\":7000123,\"pixels\":4,\"gaps\":[4,5,6]},"
	"{\"verb\":\"\",\"scene\":\"mute\",\"words\":\"target=dot\",\"device\":\"\",\"name\":"
	"\"mute\","
	"\"target\":\"\",\"with\":\"\",\"priority\":50,\"unnamed\":false,\"age\":2,\"parent\":0,"
	"\"start\":7000123,\"pixels\":1,\"gaps\":[]}]}";

static int restore(const char *ini, const char *text, uint64_t now)
{
	struct error error;

	stage_open(ini);
	stack_clear(&stage.show->stack);
	stage.now = now;
	return saved_restore(stage.show, text, AFTER_RESTART, now, &error);
}

/* Returns how many layers were dropped. */
static int restart(const char *ini, bool stays_lit, uint64_t pause)
{
	char *text = saved_format(stage.show, stays_lit);
	const int dropped = restore(ini, text, stage.now + pause);

	free(text);
	return dropped;
}

static void layers_return_in_their_order_but_not_frames(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("set ring red");
	run_ok("set ring:2 blue fade=1s");
	run_ok("off ring:3");
	run_ok("play bell");
	run_ok("play mute target=lamp");
	run_ok("frame led 80");
	run_ok("brightness 40");
	stage_pass(10 * MILLISECOND);
	assert_int_equal(restart(STAGE_LIGHTS SCENES, false, SECOND), 0);
	assert_layers("mute echo bell manual manual");
	assert_shown("ring+dot+lamp+led", "ffd700 0000ff 000000 ff0000 0000ff a80000 0");
	assert_int_equal(stage.show->brightness, 26214);
	assert_still();

	/* They are the same layers, and not just the same light. */
	run_ok("stop bell");
	run_ok("set ring:1+ring:4 green");
	run_ok("on ring:3");
	assert_shown("ring", "008000 0000ff ff0000 008000");
	assert_layers("mute manual manual manual");
}

static void what_followed_a_layer_keeps_its_place_and_an_effect_its_phase(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("set ring:1 red duration=1s then=after priority=70 layer=door");
	run_ok("blink led on repeat=4");
	run_ok("blink dot red repeat=2 fade=1s");
	stage_pass(1100 * MILLISECOND);
	assert_int_equal(restart(STAGE_LIGHTS SCENES, true, SECOND), 0);
	assert_layers("door manual");
	assert_int_equal(stack_at(&stage.show->stack, 1)->priority, 70);
	assert_shown("ring:1-2+led+dot", "008000 000000 255 000000");
	stage_pass(500 * MILLISECOND);
	assert_shown("led", "0");
	stage_pass(1400 * MILLISECOND);
	assert_layers("door");
}

static void a_duration_runs_on_through_a_restart(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("set ring red");
	run_ok("set ring:1 blue duration=10s");
	run_ok("set ring:2 blue duration=6s");
	run_ok("set ring:3 blue duration=6s then=after");
	run_ok("blink dot red period=1h duration=6s");
	stage_pass(5 * SECOND);
	run_ok("blink dot red period=1h duration=6s");
	assert_int_equal(restart(STAGE_LIGHTS SCENES, true, 2 * SECOND), 0);
	assert_shown("ring:1-3+dot", "0000ff ff0000 008000 ff0000");
	stage_pass(2900 * MILLISECOND);
	assert_shown("ring:1+dot", "0000ff ff0000");
	stage_pass(200 * MILLISECOND);
	assert_shown("ring:1+dot", "ff0000 ff0000");
	stage_pass(SECOND);
	assert_shown("dot", "000000");
}

static void a_timed_startup_scene_does_not_start_anew_where_the_light_stayed(void **state)
{
	static const char ini[] =
		STAGE_LIGHTS "[ledd]\nstartup=hello\n[scene hello]\ncolor=red\nduration=5s\n";

	(void)state;
	stage_open(ini);
	stage_pass(3 * SECOND);
	restart(ini, true, SECOND);
	assert_shown("dot", "ff0000");
	stage_pass(1100 * MILLISECOND);
	assert_shown("dot", "000000");
}

static void those_of_deleted_scenes_lights_and_devices_stay_away(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("play bell");
	run_ok("set lamp red");
	run_ok("set ring:4 red");
	run_ok("use side");
	run_ok("set 9 255");
	assert_int_equal(restart(STAGE_TOP STAGE_RING "[light dot]\nchannels=top:13-15\n"
						      "[scene echo]\ntarget=dot\n",
				 true, 0),
			 3);
	assert_layers("manual");
	assert_shown("ring:4+top:9", "ff0000 0");
}

static void the_startup_scene_goes_on_where_the_light_stayed(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS STARTUP);
	stage_pass(SECOND);
	restart(STAGE_LIGHTS STARTUP, true, 0);
	assert_shown("dot", "402810");
	restart(STAGE_LIGHTS "[ledd]\nstartup=listening\n", true, 0);
	assert_shown("dot", "00b0ff");
	restart(STAGE_LIGHTS STARTUP, false, 0);
	assert_shown("dot", "000000");
	stage_pass(SECOND);
	assert_shown("dot", "402810");

	run_ok("off");
	restart(STAGE_LIGHTS STARTUP, true, 0);
	assert_shown("dot", "000000");
	restart(STAGE_LIGHTS STARTUP, false, 0);
	stage_pass(SECOND);
	assert_shown("dot", "000000");
	run_ok("on");
	assert_shown("dot", "402810");
}

static void a_changed_brightness_in_the_file_wins(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("brightness 40");
	restart(STAGE_LIGHTS "[ledd]\nbrightness=20\nfps=100\n", true, 0);
	assert_int_equal(stage.show->brightness, 13107);
}

static void version_1_opens_whole_and_cut_anywhere_starts_nothing(void **state)
{
	char text[sizeof(version_1)];

	(void)state;
	assert_int_equal(restore(STAGE_LIGHTS, version_1, 9 * SECOND), 0);
	assert_shown("ring+dot", "ff0000 000000 ff0000 ff0000 a80000");
	assert_int_equal(stack_at(&stage.show->stack, 1)->priority, 90);
	assert_int_equal(stage.show->brightness, 26214);

	for (size_t length = 0; length < strlen(version_1); length += 7) {
		memcpy(text, version_1, sizeof(text));
		text[length] = '\0';
		assert_int_equal(restore(STAGE_LIGHTS, text, 9 * SECOND), -EINVAL);
		assert_layers("");
	}
	memcpy(text, version_1, sizeof(text));
	strstr(text, "\"age\":2")[1] = 'x';
	assert_int_equal(restore(STAGE_LIGHTS, text, 9 * SECOND), -EINVAL);
	assert_layers("");
}

/* Each is of a ring that was dimmed and switched off, and of a dot that was lit after its `off`. */
static void a_lamp_that_was_off_and_dimmed_comes_back_so_from_every_version(void **state)
{
	static const char *const samples[] = {"1.layers", "1.remembered", "2.layers",
					      "2.remembered"};
	struct error error;

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(samples); i++) {
		FILE *file = fopen(scratch_text("tests/fixtures/layers/%s", samples[i]), "re");
		char text[4096];

		assert_non_null(file);
		assert_non_null(fgets(text, sizeof(text), file));
		fclose(file);
		stage_open(STAGE_LIGHTS);
		stage.now = DAY;
		assert_int_equal(saved_restore(stage.show, text,
					       i % 2 ? AFTER_REBOOT : AFTER_RESTART, stage.now,
					       &error),
				 0);
		stage_pass(SECOND);
		assert_shown("ring+dot", "000000 000000 000000 000000 381400");
		run_ok("on ring");
		run_ok("stop night fade=0s");
		run_ok("set lamp white");
		assert_shown("ring+dot", "332100 003300 332100 332100 000000");
		assert_shown("lamp", i % 2 ? "ffffff" : "000000");
		run_ok("stop manual");
		run_ok("on dot");
		assert_shown("dot", "0000ff");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(layers_return_in_their_order_but_not_frames),
		cmocka_unit_test(what_followed_a_layer_keeps_its_place_and_an_effect_its_phase),
		cmocka_unit_test(a_duration_runs_on_through_a_restart),
		cmocka_unit_test(a_timed_startup_scene_does_not_start_anew_where_the_light_stayed),
		cmocka_unit_test(those_of_deleted_scenes_lights_and_devices_stay_away),
		cmocka_unit_test(the_startup_scene_goes_on_where_the_light_stayed),
		cmocka_unit_test(a_changed_brightness_in_the_file_wins),
		cmocka_unit_test(a_lamp_that_was_off_and_dimmed_comes_back_so_from_every_version),
		cmocka_unit_test(version_1_opens_whole_and_cut_anywhere_starts_nothing),
	};

	return run_on_stage(tests);
}
