/* Values, times and targets as people type them. */
#include "rig/fixture_show.h"

static void colours_in_every_form(void **state)
{
	static const char *const cases[][2] = {
		{"#ff8800", "ff8800"},
		{"FF8800", "ff8800"},
		{"#f80", "ff8800"},
		{"255,136,0", "ff8800"},
		{"255, 136, 0", "ff8800"},
		{"rgb(1,2,3)", "010203"},
		{"Orange", "ffa500"},
		{"rebeccapurple", "663399"},
		{"000255", "000255"},
		{"hsv(30,100%,100%)", "ff8000"},
		{"HSV(240,100,50)", "000080"},
		{"hsv(360,100%,100%)", "ff0000"},
		{"hsv(77,0%,100%)", "ffffff"},
		{"128", "808080"},
		{"40%", "666666"},
		{"0.01%", "010101"},
		{"ON", "ffffff"},
		{"off", "000000"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_ok(scratch_text("set dot %s", cases[i][0]));
		assert_shown("dot", cases[i][1]);
	}
}

static void kelvin_runs_from_amber_to_blue(void **state)
{
	unsigned blue = 0;

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (unsigned kelvin = 2000; kelvin <= 6000; kelvin += 500) {
		run_ok(scratch_text("set dot %uK", kelvin));
		assert_shown("side:1", "255");
		assert_true(stage_level("side:3") > blue);
		blue = stage_level("side:3");
		assert_true(stage_level("side:2") > blue);
	}
	run_ok("set dot 6500k");
	assert_in_range(stage_level("side:2") / 257, 245, 255);
	run_ok("set dot 12000K");
	assert_true(stage_level("side:1") < stage_level("side:3"));
}

static void bad_requests_name_the_cause_and_change_nothing(void **state)
{
	static const char *const cases[][2] = {
		{"set dot f80", "'#f80'"},
		{"set dot 0x80", "did you mean 128"},
		{"set dot 256", "0 to 255"},
		{"set dot 101%", "0-100%"},
		{"set dot", "quoting"},
		{"set dot oragne", "did you mean 'orange'"},
		{"set dot 1,2", "red,green,blue"},
		{"set dot 1,2,256", "red,green,blue"},
		{"set dot hsv(361,0,0)", "hsv(0-360"},
		{"set dot 500K", "1000K"},
		{"set dot red+blue", "2 values for 1 pixel"},
		{"set top:4 red", "top:rgb:2"},
		{"set dot blue ring:5 red", "ring has pixels 1-4"},
		{"set ring:0 red", "there is no 0"},
		{"set ring:1- red", "is not a list"},
		{"set top:37 1", "top has channels 1-36"},
		{"set rnig red", "did you mean 'ring'"},
		{"set 1 255", "of which device"},
		{"set dot red duration=3", "needs a unit"},
		{"set dot red fade=-1s", "is not a time"},
		{"set dot red priority=256", "0 to 255"},
		{"set dot red duraton=1s", "did you mean 'duration'"},
		{"set dot red fade=1s fade=2s", "twice"},
		{"set dot red layer=all", "cannot name"},
		{"blink dot red period=0ms", "at least 1ms"},
		{"blink dot red on=0s off=0s", "at least 1ms"},
		{"blink dot red period=1s on=2s", "does not fit"},
		{"blink dot red repeat=0", "from 1"},
		{"play steps", "at least one step"},
		{"play mtue", "did you mean 'mute'"},
		{"play mute then=idle", "never ends"},
		{"play mute duration=1s then=idel", "did you mean 'idle'"},
		{"play mute with=alret", "did you mean 'alert'"},
		{"set top:1 9 duration=1s then=mute", "same target"},
		{"play volume value=120", "percentage"},
		{"brightness 101", "percentage"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set dot 123456");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_refused(cases[i][0], cases[i][1]);
		assert_layers("manual");
		assert_string_equal(stage_asked("dot"), "123456");
	}
}

static void times_take_their_unit(void **state)
{
	static const struct {
		const char *text;
		uint64_t milliseconds;
	} cases[] = {{"250ms", 250},
		     {"1.5s", 1500},
		     {"1,5S", 1500},
		     {"10min", 600000},
		     {"8h", 28800000}};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_ok(scratch_text("play solid duration=%s", cases[i].text));
		assert_int_equal(show_next_end(stage.show) - stage.now,
				 cases[i].milliseconds * MILLISECOND);
	}
}

static void lists_keep_their_order(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set top:4-1 1+2+3+4 top:5,7 - 8 9 led+TOP:6 7");
	assert_shown("top:1-9", "4 3 2 1 9 7 9 9 0");
	assert_shown("side:8", "7");
	run_ok("set ring red+blue");
	assert_shown("ring", "ff0000 0000ff ff0000 0000ff");
}

static void bare_targets_mean_the_only_or_the_chosen_device(void **state)
{
	(void)state;
	stage_open(STAGE_TOP);
	run_ok("set rgb:2 010203 7 9");
	assert_shown("top:3-8", "0 1 2 3 9 0");
	stage_open(STAGE_LIGHTS);
	run_ok("use side");
	run_ok("set all on");
	run_ok("set 2 5");
	assert_shown("side:1-3+top:1-2", "255 5 255 0 0");
}

static void all_takes_each_channel_once(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_SIDE "[light first]\nchannels = top:1-3\norder = bgr\n"
					"[light second]\nchannels = top:1-6\n");
	run_ok("set all 102030");
	assert_shown("top:1-7", "48 32 16 16 32 48 0");
	/* Twenty channels are six pixels and two left over. */
	assert_shown("side:16-20", "16 32 48 48 48");
}

static void order_and_channels_follow_the_wiring(void **state)
{
	(void)state;
	stage_open(STAGE_TOP STAGE_SIDE
		   "[light odd]\nchannels = top:36-35, side:1, top:1-3\norder = GRB\n"
		   "[light warm]\nchannels = side:5-8\norder = wbgr\n");
	run_ok("set odd 010203+040506 warm 302010");
	assert_shown("top:36,35+side:1+top:1-3", "2 1 3 5 4 6");
	assert_shown("side:5-8", "16 0 29 46");
}

static void the_white_led_takes_the_grey(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set lamp white");
	assert_shown("side:4-7", "0 0 0 255");
	run_ok("set lamp red");
	assert_shown("side:4-7", "255 0 0 0");
	run_ok("set lamp 01020304");
	assert_shown("side:4-7", "1 2 3 4");
	assert_shown("lamp", "01020304");
}

static void a_single_led_shows_the_largest_component(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("set led 10c030");
	assert_shown("led", "192");
}

static void get_fed_back_to_set_does_not_drift(void **state)
{
	static const char *const cases[][3] = {
		{"dot", "hsv(30,100%,33%)", "542a00"},
		{"lamp", "c86432", "c86432"},
		{"led", "1%", "3"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("brightness 13%");
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_ok(scratch_text("set %s %s", cases[i][0], cases[i][1]));
		for (unsigned round = 0; round < 100; round++)
			run_ok(scratch_text("set %s %s brightness=40 fade=1s", cases[i][0],
					    stage_asked(cases[i][0])));
		assert_string_equal(stage_asked(cases[i][0]), cases[i][2]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(colours_in_every_form),
		cmocka_unit_test(kelvin_runs_from_amber_to_blue),
		cmocka_unit_test(bad_requests_name_the_cause_and_change_nothing),
		cmocka_unit_test(times_take_their_unit),
		cmocka_unit_test(lists_keep_their_order),
		cmocka_unit_test(bare_targets_mean_the_only_or_the_chosen_device),
		cmocka_unit_test(all_takes_each_channel_once),
		cmocka_unit_test(order_and_channels_follow_the_wiring),
		cmocka_unit_test(the_white_led_takes_the_grey),
		cmocka_unit_test(a_single_led_shows_the_largest_component),
		cmocka_unit_test(get_fed_back_to_set_does_not_drift),
	};

	return run_on_stage(tests);
}
