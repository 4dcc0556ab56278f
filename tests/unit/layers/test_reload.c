/* A new configuration changes what it says, and nothing else. */
#include "rig/fixture_show.h"
#include "util/text.h"

#define SCENES                                                                                     \
	"[scene head]\ntarget = ring\neffect = spin\nwith = flash steady\n"                        \
	"[scene flash]\ntarget = dot\nduration = 200ms\nfade = 100ms\n"                            \
	"[scene steady]\ntarget = led\ncolor = 50\n"                                               \
	"[scene first]\ntarget = lamp\nduration = 500ms\nthen = candle\n"

static const char *film(bool reloads)
{
	static char text[8192];

	stage_open(STAGE_LIGHTS SCENES "[ledd]\nstartup = thinking\n");
	run_ok("play head");
	run_ok("play first");
	run_ok("set led 200 fade=700ms duration=1s");
	run_ok("play listening target=ring:2 fade=1s");
	run_ok("frame ring:3 010203");
	run_ok("set ring:3 red duration=1500ms");
	text[0] = '\0';
	for (unsigned i = 0; i < 50; i++) {
		stage_pass(50 * MILLISECOND);
		if (reloads)
			stage_reload(STAGE_LIGHTS SCENES "[ledd]\nstartup = thinking\n");
		text_append(text, sizeof(text), "%s\n", stage_shown("all"));
		if (i == 10)
			run_ok("frame ring:3 040506");
	}
	return text;
}

static void the_same_files_change_no_frame(void **state)
{
	static char expected[8192];

	(void)state;
	text_copy(expected, sizeof(expected), film(false));
	assert_string_equal(film(true), expected);
}

static void a_playing_scene_takes_its_new_keys_and_keeps_its_overrides(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene s]\ntarget = dot\ncolor = 10\npriority = 90\n");
	run_ok("play s brightness=50");
	run_ok("set led 1");
	stage_reload(STAGE_LIGHTS "[scene s]\ncolor = 200\n");
	assert_shown("top:1+side:1+led", "100 100 1");
	stage_reload(STAGE_LIGHTS);
	assert_layers("manual");
}

static void what_was_stopped_or_switched_off_stays_so(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("play head");
	run_ok("stop steady");
	stage_reload(STAGE_LIGHTS SCENES);
	assert_layers("flash head");
	run_ok("play solid");
	run_ok("use side");
	run_ok("off");
	stage_reload(STAGE_LIGHTS SCENES);
	assert_shown("top:1+led", "255 0");
}

static void a_changed_with_takes_effect(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES "[scene s]\ntarget = ring\nwith = first\n");
	run_ok("play s");
	stage_pass(SECOND);
	stage_reload(STAGE_LIGHTS SCENES "[scene s]\ntarget = ring\nwith = steady flash\n");
	assert_layers("steady s");
	assert_shown("dot+led", "000000 50");
}

#define PAIR "[scene a]\ntarget = ring\nwith = b\n[scene b]\ntarget = led\ncolor = 50\n"

static void scenes_that_name_each_other_play_once_each(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS PAIR);
	run_ok("play a");
	stage_reload(STAGE_LIGHTS PAIR "with = a b\n");
	assert_layers("b a");
	assert_shown("led", "50");
	run_ok("play b");
	assert_layers("a b");
	run_ok("stop b");
	assert_layers("");
}

static void what_follows_a_companion_does_not_end_its_elder(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS PAIR "duration = 1s\nthen = c\n[scene c]\ncolor = 70\nwith = a\n");
	run_ok("play a");
	stage_pass(2 * SECOND);
	assert_layers("b a");
	assert_shown("led", "70");
}

static void a_new_startup_scene_fades_from_the_old(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[ledd]\nstartup = a\n[scene a]\ncolor = 100\n");
	stage_reload(STAGE_LIGHTS "[ledd]\nstartup = b\n[scene b]\ncolor = 200\nfade = 1s\n");
	assert_shown("led", "100");
	stage_pass(SECOND / 2);
	assert_shown("led", "150");
	assert_layers("startup");
	stage_reload(STAGE_LIGHTS "[scene b]\n");
	assert_shown("led", "0");
}

static void a_set_follows_its_rewired_light(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_RING);
	run_ok("set ring:1 red");
	run_ok("frame ring:2 ff0000");
	stage_pass(SECOND);
	stage_reload(STAGE_TOP STAGE_RING "order = bgr\n");
	assert_shown("top:1-6", "0 0 255 0 0 255");
}

static void devices_come_and_go(void **state)
{
	(void)state;
	stage_open(STAGE_TOP "[ledd]\nstartup = s\n[scene s]\ncolor = 9\n");
	run_ok("set 1 1");
	run_ok("play solid target=2 color=2");
	stage_reload(STAGE_SIDE STAGE_TOP "[ledd]\nstartup = s\n[scene s]\ncolor = 9\n");
	assert_shown("top:1-3+side:1-2", "1 2 9 9 9");
	run_ok("set top:4+side:1 4");
	stage_reload(STAGE_SIDE "[ledd]\nstartup = s\n[scene s]\ncolor = 9\n");
	assert_shown("side:1,3-4", "4 9 9");
	stage_reload("");
	assert_layers("");
}

static void brightness_stays_unless_the_file_changes_it(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[ledd]\nbrightness = 80\n");
	run_ok("brightness 20");
	stage_reload(STAGE_LIGHTS "[ledd]\nbrightness = 80%\n");
	assert_int_equal(percent_of(stage.show->brightness), 20);
	stage_reload(STAGE_LIGHTS "[ledd]\nbrightness = 60%\n");
	assert_int_equal(percent_of(stage.show->brightness), 60);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_same_files_change_no_frame),
		cmocka_unit_test(a_playing_scene_takes_its_new_keys_and_keeps_its_overrides),
		cmocka_unit_test(what_was_stopped_or_switched_off_stays_so),
		cmocka_unit_test(a_changed_with_takes_effect),
		cmocka_unit_test(scenes_that_name_each_other_play_once_each),
		cmocka_unit_test(what_follows_a_companion_does_not_end_its_elder),
		cmocka_unit_test(a_new_startup_scene_fades_from_the_old),
		cmocka_unit_test(a_set_follows_its_rewired_light),
		cmocka_unit_test(devices_come_and_go),
		cmocka_unit_test(brightness_stays_unless_the_file_changes_it),
	};

	return run_on_stage(tests);
}
