/* What covers, replaces and follows what. */
#include "rig/fixture_show.h"

#define FAMILY                                                                                     \
	STAGE_LIGHTS "[scene head]\ntarget = ring\ncolor = red\nwith = middle\n"                   \
		     "[scene middle]\ntarget = dot\ncolor = blue\nwith = last\n"                   \
		     "[scene last]\ntarget = led\n"

static void pass_ms(unsigned milliseconds)
{
	stage_pass(milliseconds * MILLISECOND);
}

static void elapsed_shows_what_would_show_by_then(void **state)
{
	static const char *const ini =
		STAGE_LIGHTS "[scene a]\ntarget=ring\nstep=red hold=300ms\nstep=blue "
			     "fade=400ms\nrepeat=2\nthen=b\n"
			     "[scene b]\ncolor=lime\nduration=900ms\nthen=c\nwith=flash\n"
			     "[scene c]\neffect=spin\nperiod=400ms\nduration=700ms\nthen=b\n"
			     "[scene flash]\ntarget=dot\nduration=200ms\nthen=after\n"
			     "[scene after]\ncolor=blue\nduration=400ms\n";
	char right[45][64];

	(void)state;
	stage_open(ini);
	run_ok("play a");
	for (size_t i = 0; i < ARRAY_SIZE(right); i++) {
		pass_ms(i ? 100 : 50);
		show_render(stage.show, stage.now);
		snprintf(right[i], sizeof(right[i]), "%s", stage_shown("ring+dot"));
	}
	for (size_t i = 0; i + 5 < ARRAY_SIZE(right); i++) {
		/* b and c make a circle of 1.6 s. */
		const size_t rounds = i > 14 ? 1000000 * (i % 2) : 0;

		stage_open(ini);
		run_ok(scratch_text("play a elapsed=%zums", 50 + 100 * i + 1600 * rounds));
		assert_shown("ring+dot", right[i]);
		pass_ms(100);
		stage_reload(ini);
		pass_ms(400);
		show_render(stage.show, stage.now);
		assert_shown("ring+dot", right[i + 5]);
	}
	run_ok("stop all");
	run_ok("play after fade=1s elapsed=400ms");
	assert_layers("");
	assert_still();
}

static void elapsed_waits_for_the_last_pixel_of_a_stagger(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene a]\ntarget=ring\neffect=blink\ncolor=red\nperiod=2s\n"
				"repeat=1\nstagger=10s\nthen=b\n"
				"[scene b]\ncolor=lime\nduration=1s\nthen=a\n");
	run_ok("play a elapsed=10500ms");
	assert_shown("ring", "000000 ff0000 000000 000000");
	/* a and b make a circle of 33 s. */
	run_ok("play a elapsed=3330500ms");
	assert_shown("ring", "000000 000000 000000 ff0000");
	run_ok("play a elapsed=32500ms");
	assert_shown("ring", "00ff00 00ff00 00ff00 00ff00");
}

static void priority_wins_and_then_the_newest(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set ring:1 red priority=51 layer=high");
	run_ok("set ring:1-3 lime layer=old");
	run_ok("set ring:1-2 off layer=new");
	run_ok("set ring blue priority=0 layer=low");
	assert_shown("ring", "ff0000 000000 00ff00 0000ff");
	run_ok("stop NEW");
	run_ok("stop high");
	run_ok("stop nothing");
	assert_shown("ring", "00ff00 00ff00 00ff00 0000ff");
}

static void a_layer_replaces_its_namesake_wholly(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play solid target=ring color=red layer=x priority=99");
	run_ok("blink dot blue layer=X priority=1");
	assert_layers("X");
	assert_shown("ring:1+dot", "000000 0000ff");
}

static void plain_sets_replace_only_their_own_pixels(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("blink ring:1 red");
	run_ok("blink ring:2 red period=300ms");
	for (unsigned i = 0; i < 1000; i++)
		run_ok("set ring:3 blue");
	assert_layers("manual manual manual");
	pass_ms(200);
	assert_shown("ring", "ff0000 000000 0000ff 000000");
	pass_ms(400);
	assert_shown("ring", "000000 ff0000 0000ff 000000");
	run_ok("off ring:1-2");
	assert_still();
	run_ok("stop manual");
	assert_layers("");
}

static void overlapping_timed_sets_give_back_what_was_there(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set led 1");
	run_ok("set led 2 duration=3s");
	pass_ms(1000);
	run_ok("set led 3 duration=3s");
	pass_ms(1000);
	run_ok("set led 4 duration=500ms");
	pass_ms(490);
	assert_shown("led", "4");
	pass_ms(1500);
	assert_shown("led", "3");
	pass_ms(10);
	assert_shown("led", "1");
	assert_still();
}

static void a_covered_animation_needs_no_ticks_and_keeps_its_phase(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("breathe led+dot 200");
	run_ok("set led 9 layer=a");
	assert_int_equal(stage_pass(SECOND), 100);
	run_ok("set dot red layer=b");
	assert_int_equal(stage_pass(5 * SECOND), 0);
	run_ok("stop a");
	assert_shown("led", "200");
	assert_in_range(stage_pass(SECOND), 100, 101);
}

static void a_fade_is_even_both_ways(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set led 50 layer=under");
	run_ok("set led 250 fade=1s duration=2s");
	assert_string_equal(stage_asked("led"), "250");
	for (unsigned i = 0; i < 10; i++, pass_ms(100))
		assert_shown("led", scratch_text("%u", 50 + 20 * i));
	assert_int_equal(stage_pass(SECOND), 1);
	for (unsigned i = 0; i < 10; i++, pass_ms(100))
		assert_shown("led", scratch_text("%u", 250 - 20 * i));
	assert_shown("led", "50");
	assert_still();
}

static void a_change_in_mid_fade_makes_no_jump(void **state)
{
	static const char *const changes[] = {"set led 0 fade=1s layer=x", "set led 0 fade=1s",
					      "set led 0 fade=1s layer=x priority=1", "stop x",
					      "stop all"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(changes); i++) {
		stage_open(STAGE_LIGHTS);
		run_ok("set led 200 fade=1s layer=x");
		pass_ms(500);
		run_ok(changes[i]);
		assert_shown("led", "100");
		pass_ms(500);
		assert_shown("led", "50");
	}
}

static void pixels_that_a_namesake_leaves_fade_back(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set top:1-2 200 fade=1s layer=x");
	pass_ms(1000);
	run_ok("set top:1 9 layer=x");
	pass_ms(500);
	assert_shown("top:1-2", "9 100");
}

static void then_follows_in_the_same_layer_without_a_gap(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene a]\ncolor = 1\nduration = 105ms\nthen = b\n"
				"[scene b]\ncolor = 2\nduration = 95ms\nthen = a\n");
	run_ok("set led 99");
	run_ok("play a target=led priority=70");
	run_ok("set led 98 priority=60");
	/* 105 ms is off the grid of ticks, and the rounding must not add up. */
	for (unsigned i = 0; i < 2000; i++, pass_ms(10))
		assert_shown("led+side:1", i % 20 <= 10 ? "1 0" : "2 0");
	assert_layers("a manual manual");
	run_ok("stop a");
	assert_shown("led", "98");
}

static void then_makes_up_for_a_short_stall_but_not_for_a_long_one(void **state)
{
	static const struct {
		unsigned late_ms;
		unsigned left_ms; /* of the scene that follows */
	} cases[] = {{600, 1400}, {1000, 1000}, {1001, 2000}, {60500, 2000}};

	(void)state;
	for (unsigned i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_open(STAGE_LIGHTS "[scene a]\ncolor = 1\nduration = 1s\nthen = b\n"
					"[scene b]\ncolor = 2\nduration = 2s\nthen = a\n");
		run_ok("play a target=led");
		stage.now += SECOND + cases[i].late_ms * MILLISECOND;
		show_tick(stage.show, stage.now);
		assert_shown("led", "2");
		pass_ms(cases[i].left_ms - 50);
		assert_shown("led", "2");
		pass_ms(100);
		assert_shown("led", "1");
	}
}

static void what_follows_a_set_leaves_other_sets_alone(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene calm]\ncolor = blue\n");
	run_ok("set led 7");
	for (unsigned i = 0; i < 300; i++) {
		run_ok("set ring:1 red dot lime duration=1s then=calm");
		pass_ms(1000);
	}
	assert_shown("ring:1-2+dot+led", "0000ff 000000 0000ff 7");
	assert_layers("manual manual");
}

static void companions_start_and_stop_with_their_scene(void **state)
{
	static const char *const endings[] = {"stop head", "set ring off layer=head", "stop all",
					      "off"};

	(void)state;
	stage_open(FAMILY);
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		run_ok("play head");
		run_ok("play head");
		assert_layers("last middle head");
		assert_shown("ring:1+dot+led", "ff0000 0000ff 255");
		run_ok(endings[i]);
		assert_shown("ring:1+dot+led", "000000 000000 0");
	}
	run_ok("play head");
	run_ok("stop middle");
	assert_layers("head");
	run_ok("play head duration=1s then=solid");
	pass_ms(1000);
	assert_layers("head");
	assert_shown("ring:1+dot", "ffffff 000000");
}

static void a_companion_fades_from_the_light_before(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene soft]\ntarget = led\ncolor = 200\nfade = 1s\n");
	run_ok("set led 20");
	run_ok("play solid with=soft");
	assert_shown("led+dot", "20 ffffff");
}

static void any_key_overrides_the_file(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS
		   "[scene s]\ntarget = ring\neffect = blink\ncolor = red\non = 100ms\n"
		   "off = 100ms\nduration = 1s\npriority = 9\nwith = mute\n");
	run_ok("play s target=led color=200 period=4s duration=none with=none brightness=50 "
	       "layer=mine");
	pass_ms(1900);
	assert_layers("mine");
	assert_shown("led+ring:1", "100 000000");
	assert_string_equal(stage_asked("led"), "200");
	run_ok("play s target=led effect=solid with=none");
	assert_layers("s mine");
}

static void startup_lies_beneath_all_and_comes_back(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS
		   "[ledd]\nstartup = base\n[scene base]\ncolor = 9\npriority = 200\n");
	run_ok("set led 1 priority=0 layer=startup");
	assert_shown("led+top:1", "1 9");
	run_ok("stop all");
	assert_shown("led", "9");
	run_ok("off");
	assert_shown("led+top:1", "0 0");
	run_ok("stop all");
	run_ok("use side");
	run_ok("off");
	assert_shown("led+top:1", "0 9");
	run_ok("stop all");
	assert_shown("led+top:1", "9 9");
	assert_layers("startup");
}

static void a_startup_scene_meant_for_the_chip_is_still_shown(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[ledd]\nstartup = s\n[scene s]\neffect = blink\nengine = chip\n");
	assert_shown("led", "255");
}

static void off_cuts_a_fade_short(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play listening fade=10s");
	pass_ms(5000);
	run_ok("off");
	assert_shown("led", "0");
	assert_still();
}

static void the_number_of_layers_is_bounded(void **state)
{
	(void)state;
	stage_open(FAMILY);
	for (unsigned i = 1; i < MAX_LAYERS; i++)
		run_ok(scratch_text("set top:36 1 layer=l%u", i));
	assert_refused("play head", "stop some first");
	assert_shown("ring:1+dot", "000000 000000");
	run_ok("play last");
	run_ok("play last");
	assert_refused("set led 1 duration=1s", "stop some first");
	run_ok("set led 1");
}

static void on_exit_leaves_dark_the_picture_or_a_scene(void **state)
{
	static const char *const cases[][2] = {{"off", "0 0"}, {"hold", "100 0"}, {"bye", "0 33"}};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_open(scratch_text(STAGE_LIGHTS
					"[ledd]\non-exit = %s\n"
					"[scene bye]\ntarget = top:1\ncolor = 33\nfade = 5s\n",
					cases[i][0]));
		run_ok("breathe led 200 priority=255");
		pass_ms(1000);
		show_exit(stage.show, stage.now);
		assert_shown("led+top:1", cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(priority_wins_and_then_the_newest),
		cmocka_unit_test(a_layer_replaces_its_namesake_wholly),
		cmocka_unit_test(plain_sets_replace_only_their_own_pixels),
		cmocka_unit_test(overlapping_timed_sets_give_back_what_was_there),
		cmocka_unit_test(a_covered_animation_needs_no_ticks_and_keeps_its_phase),
		cmocka_unit_test(a_fade_is_even_both_ways),
		cmocka_unit_test(a_change_in_mid_fade_makes_no_jump),
		cmocka_unit_test(pixels_that_a_namesake_leaves_fade_back),
		cmocka_unit_test(then_follows_in_the_same_layer_without_a_gap),
		cmocka_unit_test(then_makes_up_for_a_short_stall_but_not_for_a_long_one),
		cmocka_unit_test(what_follows_a_set_leaves_other_sets_alone),
		cmocka_unit_test(companions_start_and_stop_with_their_scene),
		cmocka_unit_test(a_companion_fades_from_the_light_before),
		cmocka_unit_test(any_key_overrides_the_file),
		cmocka_unit_test(startup_lies_beneath_all_and_comes_back),
		cmocka_unit_test(a_startup_scene_meant_for_the_chip_is_still_shown),
		cmocka_unit_test(off_cuts_a_fade_short),
		cmocka_unit_test(elapsed_shows_what_would_show_by_then),
		cmocka_unit_test(elapsed_waits_for_the_last_pixel_of_a_stagger),
		cmocka_unit_test(the_number_of_layers_is_bounded),
		cmocka_unit_test(on_exit_leaves_dark_the_picture_or_a_scene),
	};

	return run_on_stage(tests);
}
