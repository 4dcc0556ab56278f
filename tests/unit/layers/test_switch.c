/* on, off, toggle and next, and what `status` says of a light. */
#include <stdlib.h>

#include "layers/saving/saved.h"
#include "protocol/describe.h"
#include "rig/fixture_show.h"

#define RED "ff0000 ff0000 ff0000 ff0000"
#define DARK "000000 000000 000000 000000"
#define WHITE "ffffff ffffff ffffff ffffff"
#define SCENES "[scene a]\ncolor = red\n[scene b]\ncolor = lime\n[scene c]\ncolor = blue\n"

static const char *state_of(size_t light)
{
	json_t *lights = describe_light_states(stage.show, true, stage.now);
	char *text = document_format(json_array_get(lights, light), JSON_COMPACT);
	const char *copy = scratch_text("%s", text);

	free(text);
	json_decref(lights);
	return copy;
}

static void on_brings_back_what_off_put_out(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("on ring");
	assert_shown("ring+dot", WHITE " 000000");
	run_ok("set ring red dot blue");
	run_ok("on");
	assert_shown("ring+dot+led", RED " 0000ff 255");
	run_ok("off ring");
	run_ok("off ring");
	run_ok("off all");
	assert_shown("ring+dot", DARK " 000000");
	run_ok("on ring");
	assert_shown("ring+dot", RED " 000000");
	run_ok("toggle dot");
	assert_shown("dot", "0000ff");
	run_ok("stop all");
	run_ok("toggle ring");
	assert_shown("ring", WHITE);
}

static void a_panel_comes_back_with_its_dark_lights_dark(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set ring red");
	run_ok("off all");
	run_ok("on all");
	assert_shown("ring+dot+led", RED " 000000 0");
	run_ok("toggle");
	run_ok("toggle fade=1s");
	stage_pass(SECOND);
	assert_shown("ring+dot+led", RED " 000000 0");
	run_ok("off all");
	run_ok("on dot");
	assert_shown("ring+dot+led", DARK " ffffff 0");
}

static void switching_and_timed_sets_do_not_pile_up(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set ring red");
	for (unsigned i = 0; i < 300; i++) {
		run_ok("off ring");
		run_ok("set ring:2 blue");
		run_ok("set dot white duration=10min");
		stage_pass(SECOND);
	}
	assert_layers("manual manual manual");
	stage_pass(10 * MINUTE - 2 * SECOND);
	assert_shown("ring+dot", "000000 0000ff 000000 000000 ffffff");
	run_ok("set dot red duration=10ms");
	run_ok("on ring");
	stage_pass(100 * MILLISECOND);
	assert_shown("ring+dot", "ff0000 0000ff ff0000 ff0000 ffffff");
	stage_pass(SECOND);
	assert_shown("dot", "000000");
}

static void on_plays_a_scene_in_the_place_of_the_last(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("on dot color=blue scene=a");
	assert_shown("dot", "ff0000");
	run_ok("on dot scene=rainbow");
	run_ok("on dot scene=blink");
	assert_layers("blink manual");
	assert_shown("dot", "0000ff");
	run_ok("on ring+dot scene=b");
	run_ok("on dot scene=none");
	assert_shown("ring:1+dot", "00ff00 0000ff");
	run_ok("on ring color=2700K");
	assert_layers("manual manual");
	run_ok("on ring color=+300K");
	assert_has(state_of(0), "\"kelvin\":3000");
	run_ok("set ring 2700K brightness=30%");
	run_ok("on ring color=+300K");
	assert_shown("ring:1", "4d3721");
	run_ok("on lamp color=ff000080");
	assert_has(state_of(2), "\"color\":\"ff000080\"");
	run_ok("set dot 402000 ring red+blue brightness=50%");
	run_ok("on dot+ring color=full");
	assert_shown("dot+ring:1-2", "ff7f00 800000 000080");
}

static void brightness_all_undoes_the_dimming_of_on_all(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("on all brightness=20");
	run_ok("brightness all 100");
	run_ok("set top on");
	for (unsigned pin = 1; pin <= 36; pin++)
		assert_shown(scratch_text("top:%u", pin), "255");
}

static void none_is_a_place_in_next(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("set dot white");
	for (unsigned i = 0; i < 6; i++) {
		static const char *const shown[] = {"00ff00", "ff0000", "ffffff"};

		run_ok("next a none b target=dot");
		assert_shown("dot", shown[i % 3]);
		run_ok("next mute none target=led fade=none");
		assert_shown("led", i % 2 ? "0" : "168");
	}
}

static void a_new_value_does_not_light_what_is_off(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play progress target=dot value=50 until=disconnect");
	run_ok("off dot");
	run_ok("play progress target=dot value=100 until=disconnect");
	assert_shown("dot", "000000");
	run_ok("on dot");
	assert_layers("progress");
	assert_shown("dot", "ffffff");
}

static void in_the_file_a_later_brightness_wins(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_RING
		   "brightness=10%\n[light a]\nchannels=top:1-3\nbrightness=100%\n"
		   "[light b]\nchannels=top:4-6\n");
	run_ok("set top:1+top:4 200");
	assert_shown("top:1+top:4", "200 20");
}

static void a_moving_scene_is_on_in_its_dark_part_and_comes_back(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play blink target=ring color=red");
	stage_pass(700 * MILLISECOND);
	assert_shown("ring", DARK);
	assert_string_equal(state_of(0),
			    "{\"name\":\"ring\",\"on\":true,\"brightness\":100,"
			    "\"scene\":\"blink\",\"color\":\"ff0000\",\"kelvin\":null}");
	run_ok("toggle ring");
	assert_still();
	assert_has(state_of(0), "\"on\":false,\"brightness\":100,\"scene\":null,\"color\":null");
	stage_pass(500 * MILLISECOND);
	assert_shown("ring", DARK);
	run_ok("toggle ring");
	assert_shown("ring", RED);
	stage_pass(500 * MILLISECOND);
	assert_shown("ring", DARK);
}

static void a_notice_is_neither_switched_nor_dimmed_nor_the_lights_state(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set ring red priority=51 layer=alarm");
	run_ok("brightness ring 10%");
	assert_has(state_of(0), "\"on\":false,\"brightness\":10,");
	run_ok("toggle ring");
	assert_shown("ring", RED);
	assert_has(state_of(0),
		   "\"on\":true,\"brightness\":10,\"scene\":null,\"color\":\"ffffff\"");
	run_ok("off ring");
	assert_shown("ring", RED);
	run_ok("stop alarm");
	run_ok("on ring");
	assert_shown("ring:1", "1a1a1a");
}

static void a_lower_layer_stays_dark_until_on_whatever_it_does(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("off ring");
	run_ok("play progress target=ring color=red value=0 priority=40 until=disconnect");
	run_ok("play progress target=ring color=red value=100 priority=40 until=disconnect");
	assert_shown("ring", DARK);
	run_ok("play progress target=ring color=red value=0 priority=40 until=disconnect");
	run_ok("on ring");
	assert_layers("progress");
}

static void each_of_them_fades(void **state)
{
	static const char *const lines[][2] = {
		{"set led 255", "off led"},
		{"set led 255", "toggle led"},
		{"set led 255", "off"},
		{"set led 255", "toggle"},
		{"set led 255", "stop manual"},
		{"set led 255", "stop all"},
		{"play solid target=led", "stop solid"},
		{"set led 255", "brightness led 0"},
		{"set led 255", "brightness all 0"},
		{"off", "on led"},
		{"off", "toggle"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		stage_open(STAGE_LIGHTS);
		run_ok(lines[i][0]);

		const unsigned before = stage_level("led");

		run_ok(scratch_text("%s fade=1s", lines[i][1]));
		assert_int_equal(stage_level("led"), before);
		stage_pass(500 * MILLISECOND);
		assert_in_range(stage_level("led"), 32000, 33500);
		stage_pass(510 * MILLISECOND);
		assert_int_equal(stage_level("led"), FULL_LEVEL - before);
		assert_still();
	}
}

static void layers_that_fade_out_together_do_not_show_each_other(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set dot red priority=20");
	run_ok("set dot 000080 priority=90");
	run_ok("stop all fade=1s");
	stage_pass(500 * MILLISECOND);
	assert_shown("dot", "000040");
	run_ok("set dot lime");
	assert_shown("dot", "00ff00");
}

static void next_keeps_a_place_for_each_target(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("play b");
	run_ok("next a b c target=dot");
	assert_shown("ring:1+dot", "00ff00 0000ff");
	run_ok("set dot white priority=90 layer=notice");
	run_ok("next a b c target=dot");
	run_ok("stop notice");
	run_ok("next a b c target=ring");
	run_ok("next a b c target=ring");
	assert_shown("ring:1+dot", "ff0000 ff0000");
	assert_layers("a a b");
	assert_has(state_of(1), "\"scene\":\"a\"");
	run_ok("next a b c target=dot");
	run_ok("off dot");
	run_ok("next a b c target=dot");
	assert_shown("dot", "ff0000");
	run_ok("stop a");
	assert_shown("ring:1+dot", "000000 000000");
}

static void next_gets_past_a_scene_that_has_moved_on(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES "[scene dawn]\ncolor = white\nduration = 1s\nthen = a\n");
	run_ok("next dawn b");
	stage_pass(2 * SECOND);
	assert_shown("dot", "ff0000");
	run_ok("next dawn b");
	assert_shown("dot", "00ff00");
	assert_refused("next a b a c", "'a' is listed twice");
}

static void next_gets_past_a_scene_that_is_wholly_clear(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES
		   "[scene bar]\neffect = progress\nvalue = 0\nbackground = clear\n");
	run_ok("set dot white");
	run_ok("next bar a target=dot");
	assert_shown("dot", "ffffff");
	run_ok("next bar a target=dot");
	assert_shown("dot", "ff0000");
}

static void a_lights_scene_is_the_one_asked_for_and_not_its_companion(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene pair]\ntarget = ring:2\nwith = mate\n"
				"[scene mate]\ntarget = ring:1+ring:3+dot\n");
	run_ok("play pair");
	assert_has(state_of(0), "\"scene\":\"pair\"");
	assert_has(state_of(1), "\"scene\":\"mate\"");
}

static void next_ends_the_scene_before_on_its_own_target(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene a]\ntarget = dot\n[scene b]\ntarget = led\n");
	for (unsigned i = 0; i < 5; i++) {
		run_ok("next a b");
		assert_shown("dot+led", i % 2 ? "000000 255" : "ffffff 0");
	}
}

static void stop_takes_a_scenes_name_if_no_layer_has_it(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("play thinking");
	run_ok("stop thinking");
	stage_pass(SECOND);
	assert_layers("");
	run_ok("play a layer=x");
	run_ok("play b layer=a");
	run_ok("stop a");
	assert_layers("x");
}

static void bad_input_changes_nothing(void **state)
{
	static const char *const lines[][2] = {
		{"on rnig", "did you mean"},
		{"off ring color=red", "off has no key 'color', only fade"},
		{"on ring priority=60", "only fade, color, scene, brightness"},
		{"on ring color=+3", "not a step"},
		{"on ring brightness=5 scene=nothing", "no scene"},
		{"on ring+top:13 brightness=5 color=blue", "single channel"},
		{"next none", "the form is: next SCENE..."},
		{"on ring fade=soon", "fade"},
		{"off fade=1s fade=2s", "twice"},
		{"next a nothing", "no scene"},
		{"next target=ring", "the form is: next SCENE..."},
		{"next a target=nowhere", "nowhere"},
		{"stop fade=1s", "missing"},
		{"brightness rnig 5", "did you mean"},
		{"brightness ring 101", "percentage"},
		{"brightness 5 6", "too many"},
		{"brightness ring fade=1s", "needs a level"},
		{"play a until=never", "disconnect"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS SCENES);
	run_ok("set ring red");
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		assert_refused(lines[i][0], lines[i][1]);
		stage_pass(SECOND);
		assert_shown("ring", RED);
	}
}

/* These are refused only once the switches have been set, and the first layer has been built. */
static void an_on_that_is_refused_half_way_changes_nothing(void **state)
{
	static const char *const darkeners[] = {"off ring", "off all", "brightness ring 0"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(darkeners); i++) {
		stage_open(STAGE_LIGHTS SCENES
			   "[scene timed]\nduration = 1h\n[scene pair]\nwith = timed\n");
		run_ok("set ring blue");
		run_ok(darkeners[i]);
		assert_refused("on ring+top:13 scene=a", "single channel");
		for (unsigned layer = 0; layer < MAX_LAYERS; layer++)
			run_ok(scratch_text("play b target=dot layer=l%u", layer));
		assert_refused("on ring color=red scene=pair", "stop some first");
		assert_refused("on ring color=red scene=timed brightness=5", "stop some first");
		stage_pass(SECOND);
		assert_shown("ring", DARK);
		run_ok("on ring");
		assert_shown("ring", "0000ff 0000ff 0000ff 0000ff");
	}
}

static void a_lights_brightness_moves_and_outlasts_a_reload_and_a_restart(void **state)
{
	struct error error;

	(void)state;
	stage_open(STAGE_TOP STAGE_RING "brightness = 50%\n[light half]\nchannels = top:1-6\n");
	run_ok("set top:1+top:7 200");
	assert_shown("top:1+top:7", "100 100");
	assert_string_equal(stage_asked("top:1"), "200");
	run_ok("brightness all -30%");
	run_ok("brightness half 10%");
	run_ok("off ring");

	char *saved = saved_format(stage.show, true);

	stage_reload(STAGE_TOP STAGE_RING "brightness = 50%\n");
	run_ok("on ring");
	assert_shown("top:1+top:7", "20 40");
	stage_reload(STAGE_TOP STAGE_RING "brightness = 25%\n");
	assert_shown("top:1", "50");
	stage_open(STAGE_TOP STAGE_RING "brightness = 50%\n[light half]\nchannels = top:1-6\n");
	assert_int_equal(saved_restore(stage.show, saved, AFTER_RESTART, stage.now, &error), 0);
	free(saved);
	run_ok("on ring");
	assert_shown("top:1+top:7", "20 40");
}

static void dimming_reaches_a_fade_that_is_under_way(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set led 200");
	run_ok("off led fade=10s");
	stage_pass(5 * SECOND);
	run_ok("brightness led 50%");
	assert_shown("led", "50");
}

static void asking_again_does_not_start_again(void **state)
{
	static const char *const lines[] = {"blink led on", "play blink target=led",
					    "blink led on duration=1s"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		stage_open(STAGE_LIGHTS);
		for (unsigned time = 0; time < 5000; time += 350) {
			run_ok(lines[i]);
			assert_shown("led", time % 1000 < 500 ? "255" : "0");
			stage_pass(350 * MILLISECOND);
		}
	}
	/* Its duration began anew with the last. */
	stage_pass(600 * MILLISECOND);
	assert_has(stage_layers(), "manual");
	stage_pass(100 * MILLISECOND);
	assert_layers("");
}

static void other_times_or_a_count_start_again_and_a_colour_does_not(void **state)
{
	static const char *const lines[][2] = {{"blink led 9", "0"},
					       {"blink led on period=2s", "255"},
					       {"blink led on repeat=2", "255"}};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		stage_open(STAGE_LIGHTS);
		run_ok("blink led on");
		stage_pass(700 * MILLISECOND);
		run_ok(lines[i][0]);
		assert_shown("led", lines[i][1]);
	}
}

static void the_same_fade_goes_on_unless_it_was_covered(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	for (unsigned i = 0; i < 10; i++) {
		run_ok("play solid target=led fade=1s");
		stage_pass(100 * MILLISECOND);
	}
	stage_pass(10 * MILLISECOND);
	assert_shown("led", "255");
	run_ok("set led 0");
	run_ok("play solid target=led fade=1s");
	assert_shown("led", "0");
}

static void a_layer_can_end_with_its_connection_and_is_never_saved(void **state)
{
	static struct session other;

	(void)state;
	stage_open(STAGE_LIGHTS "[scene a]\ntarget=dot\nduration=1s\nthen=b\n[scene "
				"b]\nwith=c\n[scene c]\ntarget=led\n");
	session_init(&other);
	run_ok("set ring red");
	for (unsigned i = 0; i < 300; i++)
		assert_string_equal(stage_try_as(&other, "set ring blue until=disconnect"), "");
	assert_string_equal(stage_try_as(&other, "play a UNTIL=disconnect"), "");
	stage_pass(2 * SECOND);
	assert_shown("ring:1+dot+led", "0000ff ffffff 255");

	char *saved = saved_format(stage.show, true);
	struct error error;

	session_close(stage.show, &other, stage.now);
	assert_shown("ring:1+dot+led", "ff0000 000000 0");
	stage_open(STAGE_LIGHTS "[scene b]\n[scene c]\ntarget=led\n");
	assert_int_equal(saved_restore(stage.show, saved, AFTER_RESTART, stage.now, &error), 0);
	free(saved);
	assert_shown("ring:1+dot+led", "ff0000 000000 0");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(on_brings_back_what_off_put_out),
		cmocka_unit_test(a_panel_comes_back_with_its_dark_lights_dark),
		cmocka_unit_test(switching_and_timed_sets_do_not_pile_up),
		cmocka_unit_test(on_plays_a_scene_in_the_place_of_the_last),
		cmocka_unit_test(brightness_all_undoes_the_dimming_of_on_all),
		cmocka_unit_test(none_is_a_place_in_next),
		cmocka_unit_test(a_new_value_does_not_light_what_is_off),
		cmocka_unit_test(in_the_file_a_later_brightness_wins),
		cmocka_unit_test(a_moving_scene_is_on_in_its_dark_part_and_comes_back),
		cmocka_unit_test(a_notice_is_neither_switched_nor_dimmed_nor_the_lights_state),
		cmocka_unit_test(a_lower_layer_stays_dark_until_on_whatever_it_does),
		cmocka_unit_test(each_of_them_fades),
		cmocka_unit_test(layers_that_fade_out_together_do_not_show_each_other),
		cmocka_unit_test(next_keeps_a_place_for_each_target),
		cmocka_unit_test(next_gets_past_a_scene_that_has_moved_on),
		cmocka_unit_test(next_gets_past_a_scene_that_is_wholly_clear),
		cmocka_unit_test(a_lights_scene_is_the_one_asked_for_and_not_its_companion),
		cmocka_unit_test(next_ends_the_scene_before_on_its_own_target),
		cmocka_unit_test(stop_takes_a_scenes_name_if_no_layer_has_it),
		cmocka_unit_test(bad_input_changes_nothing),
		cmocka_unit_test(an_on_that_is_refused_half_way_changes_nothing),
		cmocka_unit_test(a_lights_brightness_moves_and_outlasts_a_reload_and_a_restart),
		cmocka_unit_test(dimming_reaches_a_fade_that_is_under_way),
		cmocka_unit_test(asking_again_does_not_start_again),
		cmocka_unit_test(other_times_or_a_count_start_again_and_a_colour_does_not),
		cmocka_unit_test(the_same_fade_goes_on_unless_it_was_covered),
		cmocka_unit_test(a_layer_can_end_with_its_connection_and_is_never_saved),
	};

	return run_on_stage(tests);
}
