/* Forms with one sensible meaning, and the messages for those that have none. */
#include <string.h>

#include "rig/fixture_show.h"
#include "util/channels.h"
#include "util/text.h"

static const char *open_text(const char *text)
{
	return stage_open_file(text, strlen(text));
}

/* As ledctl sends a quoted argument. */
static const char *quoted(const char *typed)
{
	return scratch_text("\"%s\"", typed);
}

static void a_colour_reads_the_same_everywhere(void **state)
{
	static const char *const cases[][2] = {
		{"0xff8800", "ff8800"},
		{"0XFF8800", "ff8800"},
		{"(255, 136, 0)", "ff8800"},
		{"( 255,136,0 )", "ff8800"},
		{"[255, 136, 0]", "ff8800"},
		{"rgb(255 136 0)", "ff8800"},
		{"RGB (255, 136, 0)", "ff8800"},
		{"rgb(100%, 40%, 0%)", "ff6600"},
		{"hsl(30,100%,50%)", "ff8000"},
		{"hsl(120deg 100% 25%)", "008000"},
		{"hsl(210, 50%, 40%)", "336699"},
		{"hsl(0,0%,0%)", "000000"},
		{"hsb(240, 100, 100)", "0000ff"},
		{"light blue", "add8e6"},
		{"Light-Blue", "add8e6"},
		{"dark_sea_green", "8fbc8f"},
		{"light golden rod yellow", "fafad2"},
		{"amber", "ffbf00"},
		{"255,136,0,40", "ffb028"},
		{"rgbw(1 2 3 4)", "050607"},
		{"warm white", "2700K"},
		{"Cool White", "6500K"},
		{"3000 kelvin", "3000K"},
		{"warm", "2700K"},
		{"Cool", "6500K"},
	};
	char expected[16];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *typed = cases[i][0];

		stage_open(scratch_text(STAGE_LIGHTS
					"[scene a]\ncolor = %s\n[scene b]\nstep = %s hold=1s\n",
					typed, typed));
		run_ok(scratch_text("set ring:1 %s", cases[i][1]));
		text_copy(expected, sizeof(expected), stage_shown("ring:1"));
		assert_true(strchr(cases[i][1], 'K') || strcmp(expected, cases[i][1]) == 0);
		for (unsigned way = 0; way < 5; way++) {
			run_ok("set ring 010101");
			run_ok(way == 0	  ? "play a"
			       : way == 1 ? "play b"
			       : way == 2 ? scratch_text("set ring %s", quoted(typed))
			       : way == 3 ? scratch_text("set ring %s led on", typed)
					  : scratch_text("play solid color=%s priority=50", typed));
			assert_shown("ring:1", expected);
			assert_shown("ring:2", expected);
		}
	}
}

static void lists_take_the_new_forms_and_keep_the_old(void **state)
{
	static const char *const cases[][2] = {
		{"dark orange red", "ff8c00 ff0000"},	{"red light blue", "ff0000 add8e6"},
		{"0xff0000,0x0000ff", "ff0000 0000ff"}, {"(1,2,3) (4,5,6)", "010203 040506"},
		{"red (4,5,6)", "ff0000 040506"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		run_ok(scratch_text("set ring %s", quoted(cases[i][0])));
		assert_shown("ring:1-2", cases[i][1]);
	}
	run_ok("set lamp 255,136,0,40");
	assert_shown("side:4-7", "255 136 0 40");
}

static void assert_ends_after(uint64_t milliseconds)
{
	assert_int_equal(show_next_end(stage.show) - stage.now, milliseconds * MILLISECOND);
	run_ok("stop all");
}

static void a_time_reads_the_same_everywhere(void **state)
{
	static const struct {
		const char *text;
		uint64_t milliseconds;
	} cases[] = {
		{"1m", 60000},	      {"90 seconds", 90000},   {"2 hours", 7200000},
		{"1h30min", 5400000}, {"1h 30m", 5400000},     {"1 hour 30 minutes", 5400000},
		{"2 secs", 2000},     {"1min30.5s", 90500},    {"1 day", 86400000},
		{"250000 us", 250},   {"40 milliseconds", 40}, {"2 s", 2000},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *typed = cases[i].text;

		stage_open(scratch_text(
			STAGE_LIGHTS
			"[scene a]\nduration = %s\n[scene b]\nrepeat = 1\nstep = hold=%s 30 red\n",
			typed, typed));
		run_ok("play a");
		assert_ends_after(cases[i].milliseconds);
		run_ok("play b");
		assert_shown("ring:1-2", "1e1e1e ff0000");
		assert_ends_after(cases[i].milliseconds);
		run_ok(scratch_text("set duration=%s ring red", typed));
		assert_ends_after(cases[i].milliseconds);
	}
	assert_refused("play solid duration=30min1h", "is not a time");
	assert_refused("play solid duration=1h30", "is not a time");
}

static void a_light_may_be_named_like_a_unit(void **state)
{
	(void)state;
	stage_open(STAGE_TOP "[light hours]\nchannels = top:4-6\n[scene a]\ntarget = 1 hours\n");
	run_ok("play a");
	assert_shown("top:1-4", "255 0 0 255");
	run_ok("set fade=0 hours 7 priority=60 hours 9");
	assert_shown("hours", "090909");
}

static void rates_currents_and_wiring(void **state)
{
	static const char *const rates[] = {"60Hz", "60 fps", "60 FPS", "60"};
	uint64_t channels = 0;
	char value[CHIPCTL_SETTING_SIZE];

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(rates); i++) {
		stage_open(
			scratch_text(STAGE_TOP "[ledd]\nbudget = 400000uA\nfps = %s\n", rates[i]));
		assert_int_equal(stage.show->config->fps, 60);
		assert_int_equal(stage.show->config->budget_ua, 400000);
	}
	assert_has(open_text("[ledd]\nfps = 59.94Hz\n"), "whole number");

	stage_open("[device top]\nchip = is31fl3196a\nbus = I2C-7\npattern-delay = 2sec\n"
		   "[light a]\nchannels = top:1..3, top:6 .. 4\n");
	chipctl_get_setting(stage.show->config->devices[0].handle, "bus", value, sizeof(value));
	assert_string_equal(value, "7");
	chipctl_get_setting(stage.show->config->devices[0].handle, "pattern-delay", value,
			    sizeof(value));
	assert_has(value, "2000ms");
	run_ok("set a:1 .. 2 010203");
	assert_shown("top:1..6", "1 2 3 3 2 1");
	assert_true(channels_parse("1..3, 9 .. 8", 9, &channels));
	assert_int_equal(channels, 0x187);
	assert_false(channels_parse("1...3", 9, &channels));
}

static void a_layer_may_have_the_name_of_a_unit(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS);
	run_ok("play solid layer=getty@tty1.service");
	run_ok("set dot red layer=sshd@0-10.0.0.1:22.service");
	assert_layers("sshd@0-10.0.0.1:22.service getty@tty1.service");
	run_ok("stop getty@tty1.service");
	assert_layers("sshd@0-10.0.0.1:22.service");
}

static void frames_may_be_grouped(void **state)
{
	static const char *const forms[] = {"010203,040506", "#010203 #040506",
					    "0x01, 0x02, 0x03, 0x040506"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		stage_open(STAGE_LIGHTS);
		run_ok(scratch_text("\xef\xbb\xbf"
				    "frame ring:1-2 %s",
				    forms[i]));
		stage_pass(20 * MILLISECOND);
		assert_shown("ring:1-2", "010203 040506");
	}
	assert_refused("frame ring:1 255,0,10", "'255' is not whole bytes");
}

static void the_stated_limits_hold(void **state)
{
	static char text[32768];

	(void)state;
	text_copy(text, sizeof(text), STAGE_TOP "[scene long]\ncolor = red\nrepeat = 1\n");
	for (unsigned i = 0; i < 1024; i++)
		text_append(text, sizeof(text), "step = %u hold=10ms\n", i % 256);
	assert_string_equal(open_text(text), "");
	run_ok("play long");
	assert_ends_after(10240);
	text_append(text, sizeof(text), "step = 1\n");
	assert_has(open_text(text), "more than 1024 steps");

	stage_open(scratch_text(
		STAGE_LIGHTS "[scene a]\ncolor%120s= #010203\nbackground = #040506\n", ""));
	run_ok("play a effect=progress target=ring value=25");
	assert_shown("ring:1-2", "010203 040506");
}

static void a_request_is_told_its_real_fault(void **state)
{
	static const char *const cases[][2] = {
		{"set lamp +10%", "did you mean 'brightness lamp +10%'"},
		{"set lamp -10%", "did you mean 'brightness lamp -10%'"},
		{"set ring brightness=20%", "use 'brightness ring 20%'"},
		{"blink ring period=1s", "needs a level or colour"},
		{"set ring red,", "'red,' ends in a comma"},
		{"play solid color=red,,blue", "no value between them"},
		{"play solid color=", "color has no value"},
		{"set ring 255 0 0 40", "a colour's numbers may be joined with commas"},
		{"set red", "'red' is a value, and its target comes first"},
		{"set red ring", "'red' is a value, and its target comes first"},
		{"set ring red blue", "as in red+blue"},
		{"set ring light+bleu", "did you mean 'lightblue'"},
		{"set ring 0.5", "did you mean 50%?"},
		{"set ring 2700", "2700K"},
		{"set ring+ red", "a target is missing"},
		{"set lamp 2700K 50%", "did you mean '2700K brightness=50%'?"},
		{"set lamp red 50 %", "did you mean 'red brightness=50%'?"},
		{"set lamp 50% red", "did you mean 'red brightness=50%'?"},
		{"set ring 20% 50%", "as in 20%+50%"},
		{"play solid lamp", "did you mean target=lamp?"},
		{"check play solid lamp", "did you mean target=lamp?"},
		{"play progress 4", "did you mean value=4?"},
		{"play solid top:4", "did you mean target=top:4?"},
		{"play solid 40%", "did you mean brightness=40%?"},
		{"play solid red", "did you mean color=red?"},
		{"play solid 5s", "did you mean duration=5s?"},
		{"play solid prio=60", "did you mean 'priority'?"},
		{"play solid current=5mA", "a device's settings go after -d"},
		{"play blink period=0Hz", "'0Hz' is not a time"},
		{"play blink period=2", "needs a unit"},
		{"on ring red", "did you mean color=red?"},
		{"toggle 2700K", "did you mean color=2700K?"},
		{"on ring 50%", "did you mean brightness=50%?"},
		{"on ring rainbow", "did you mean scene=rainbow?"},
		{"off ring 1 2s", "did you mean fade=2s?"},
		{"off ring red", "there is no light or device 'red'"},
		{"on rign red", "did you mean 'ring'?"},
		{"on ring 50", "there is no 50"},
		{"dim lamp 50", "did you mean 'brightness'?"},
		{"brightness 50% lamp", "the light comes first, as in 'brightness lamp 50%'"},
		{"frame ring:1 f", "has 1 hex digit,"},
	};

	(void)state;
	stage_open(STAGE_LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_refused(cases[i][0], cases[i][1]);
		assert_null(strchr(stage_try(cases[i][0]), '#'));
		assert_layers("");
	}
}

static void a_file_is_quoted_as_it_was_typed(void **state)
{
	static const char *const cases[][2] = {
		{"[scene a]\nduration = 90 secnds", ":5: duration: '90 secnds' is not a time"},
		{"[scene a]\ncolor = red light bleu", ":5: 'light bleu' is not"},
		{"[scene a]\ncolor = rgb(1 2)", ":5: 'rgb(1 2)' is not"},
		{"[scene a]\nstep = red,", ":5: 'red,' ends in a comma"},
		{"[light a]\nchannels = top:1", "1 channel does not fill"},
		{"[scene a]\nrate = 2Hz", "no key 'rate'; did you mean 'period'?"},
		{"[light a]\nchannels = top:1-2\norder = wc\nwhite = 6500K-2700K",
		 "the lower first whatever the wiring"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_has(open_text(scratch_text(STAGE_TOP "%s\n", cases[i][0])), cases[i][1]);
}

static void a_file_is_not_told_of_options(void **state)
{
	(void)state;
	assert_null(strstr(open_text(STAGE_TOP "[scene a]\ncurrent = 5mA\n"), "-d"));
}

static void a_period_may_be_a_frequency(void **state)
{
	(void)state;
	stage_open(STAGE_LIGHTS "[scene a]\neffect = blink\nrepeat = 1\nperiod = 2 Hz\n");
	run_ok("play a");
	assert_ends_after(500);
	run_ok("blink ring red period=0.25 hz repeat=1");
	assert_ends_after(4000);
}

static void two_whites_may_be_a_range_or_words(void **state)
{
	static const char *const forms[] = {
		"2700K-6500K",		 "2700 K - 6500 K", "warm cool",
		"warm-white cool-white", "2700-6500K",	    "2700 6500",
		"2700K..6500K",		 "2700/6500 K",	    "warm white, 6500 K"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		stage_open(scratch_text(STAGE_TOP
					"[light a]\nchannels = top:1-2\norder = wc\nwhite = %s\n"
					"[light cool]\nchannels = top:3-5\n",
					forms[i]));
		run_ok("set a warm cool red");
		assert_shown("top:1-5", "255 0 255 0 0");
	}
}

static void a_quote_that_is_cut_within_a_character_is_valid_text(void **state)
{
	struct error error;

	(void)state;
	error_set(&error, "%d%% '%.4s' and '%.4s' and '%.4s'", 5, "abc\u00e9", "\u20ac\u20ac",
		  "a\xe9");
	assert_string_equal(error.text, "5% 'abc?' and '\u20ac?' and 'a?'");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_colour_reads_the_same_everywhere),
		cmocka_unit_test(lists_take_the_new_forms_and_keep_the_old),
		cmocka_unit_test(a_time_reads_the_same_everywhere),
		cmocka_unit_test(a_light_may_be_named_like_a_unit),
		cmocka_unit_test(rates_currents_and_wiring),
		cmocka_unit_test(a_layer_may_have_the_name_of_a_unit),
		cmocka_unit_test(frames_may_be_grouped),
		cmocka_unit_test(the_stated_limits_hold),
		cmocka_unit_test(a_request_is_told_its_real_fault),
		cmocka_unit_test(a_file_is_quoted_as_it_was_typed),
		cmocka_unit_test(a_file_is_not_told_of_options),
		cmocka_unit_test(a_period_may_be_a_frequency),
		cmocka_unit_test(two_whites_may_be_a_range_or_words),
		cmocka_unit_test(a_quote_that_is_cut_within_a_character_is_valid_text),
	};

	return run_on_stage(tests);
}
