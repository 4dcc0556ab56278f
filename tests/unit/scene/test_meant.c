/* Values that are read as they are plainly meant, and those that have two likely meanings. */
#include <string.h>

#include "rig/fixture_show.h"
#include "util/text.h"

#define LIGHTS                                                                                     \
	STAGE_LIGHTS "[light leds]\nchannels = side:9-11\norder = mono\n"                          \
		     "[light strip]\nchannels = top:13-30\n"
#define ONE_CHIP STAGE_TOP STAGE_RING "[light lamp]\nchannels = top:13-18\n"

/* A target, a value for it, and what its pixels then show. */
static const char *const values[][3] = {
	{"ring:1-2", "100%,0%,0%", "ff0000 ff0000"},
	{"ring:1-2", "100%, 0%, 0%", "ff0000 ff0000"},
	{"ring:1-2", "0,100%,0", "00ff00 00ff00"},
	{"ring:1-2", "100%,0%,0% 0%,0%,100%", "ff0000 0000ff"},
	{"ring:1-2", "255 0 0", "ff0000 ff0000"},
	{"ring:1-2", "255;0;0", "ff0000 ff0000"},
	{"ring:1-2", "255; 136; 0", "ff8800 ff8800"},
	{"ring:1-2", "255 0 0 + 0 0 255", "ff0000 0000ff"},
	{"lamp", "1 2 3 4", "01020304"},
	{"ring:1-2", "navy blue", "000080 000080"},
	{"ring:1-2", "Lime Green", "32cd32 32cd32"},
	{"ring:1-2", "orange red", "ff4500 ff4500"},
	{"ring:1-2", "navy blue, lime green", "000080 32cd32"},
	{"ring:1-2", "red blue", "ff0000 0000ff"},
	{"ring:1-3", "green yellow red", "008000 ffff00 ff0000"},
	{"ring:1-2", "orange+red", "ffa500 ff0000"},
	{"ring:1-2", "warm+red", "ffab59 ff0000"},
	{"ring:1-3", "255+0+0", "ffffff 000000 000000"},
	{"ring:1-2", "red+50%", "ff0000 808080"},
	{"ring", "255 0 0 9", "ffffff 000000 000000 090909"},
	{"ring:1-3", "100% 0% 0%", "ffffff 000000 000000"},
	{"ring:1-3", "on off off", "ffffff 000000 000000"},
	{"strip", "9 8 7 off off off", "090909 080808 070707 000000 000000 000000"},
	{"leds", "255 0 7", "255 0 7"},
	{"leds", "255;0;7", "255 0 7"},
	{"leds", "100%,0%,0%", "255 0 0"},
	{"top:1-3", "255 0 7", "255 0 7"},
	{"ring:1+top:34-35", "255 0 7", "ffffff 0 7"},
};

static const char *list_warnings(void)
{
	static char text[1024];
	const struct diagnostics warnings = stage.show->config->sections.warnings;

	text[0] = '\0';
	for (size_t i = 0; i < warnings.listed; i++)
		text_append(text, sizeof(text), "%u: %s\n", warnings.list[i].line,
			    warnings.list[i].text);
	return text;
}

static void a_file_has_what_is_meant(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		const char *const *row = values[i];

		stage_open(scratch_text(LIGHTS
					"[scene a]\ncolor = %s\n[scene b]\nstep = %s hold=1 s\n",
					row[1], row[1]));
		assert_string_equal(list_warnings(), "");
		run_ok(scratch_text("play a target=%s", row[0]));
		assert_shown(row[0], row[2]);
		run_ok("stop all");
		run_ok(scratch_text("play b target=%s", row[0]));
		assert_shown(row[0], row[2]);
	}
}

static void a_blend_keeps_its_neighbouring_colours(void **state)
{
	(void)state;
	stage_open(LIGHTS "[scene a]\neffect = gradient\ntarget = ring\ncolor = orange red\n");
	run_ok("play a");
	assert_shown("ring:1,4", "ffa500 ff0000");
}

static void a_list_belongs_to_the_name_before_it(void **state)
{
	static const char *const cases[][2] = {
		{"ring 1-3", "ring:1-3"},	    {"lamp 2", "lamp:2"},
		{"ring 1 3 lamp", "ring:1,3+lamp"}, {"ring:4 2, lamp 1 .. 2", "ring:4,2,lamp:1..2"},
		{"top:rgb 2", "top:rgb:2"},	    {"lamp + 2", "lamp+2"},
		{"1 5 lamp", "1+5+lamp"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_open(scratch_text(ONE_CHIP "[scene a]\ntarget = %s\n", cases[i][0]));
		assert_string_equal(list_warnings(), "");
		run_ok("play a");
		assert_string_equal(stack_at(&stage.show->stack, 0)->params.target, cases[i][1]);
	}
	stage_open(STAGE_TOP STAGE_SIDE "[light a]\nchannels = side 4 3 top 9\n");
	run_ok("set a 010203");
	assert_shown("side:3-4+top:9", "2 1 3");
}

static void a_file_has_fractions_of_one(void **state)
{
	static const char *const cases[][2] = {
		{"brightness = 0.5", "808080"},
		{"brightness = 0,5", "808080"},
		{"brightness = 1.0", "ffffff"},
		{"brightness = 1", "030303"},
		{"brightness = 0.5%", "010101"},
		{"brightness = 1.5", "040404"},
		{"color = hsv(120,1,1)", "00ff00"},
		{"color = HSL(120 1 0.5)", "00ff00"},
		{"step = hsv(0, 1, 0.5) hold=1s", "800000"},
		{"color = hsv(120,100,1)", "000300"},
		{"effect = progress\nvalue = 0.5", "010101"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_open(scratch_text(LIGHTS "[scene a]\ntarget = dot\n%s\n", cases[i][0]));
		assert_string_equal(list_warnings(), "");
		run_ok("play a");
		assert_shown("dot", cases[i][1]);
	}
	stage_open(STAGE_TOP STAGE_RING "brightness = 0.25\n[ledd]\nbrightness = 0.5\nfps = 100\n");
	assert_int_equal(stage.show->config->brightness, 32768);
	assert_int_equal(stage.show->config->lights[0].brightness, 16384);
}

static void a_balance_may_be_written_in_many_ways(void **state)
{
	static const char *const forms[] = {"100%/70%", "1/0.7",      "1 / 0,7", "100%, 70%",
					    "100 70",	"100 % 70 %", "1, 0.7"};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		stage_open(scratch_text(STAGE_TOP
					"[light a]\nchannels = top:1-2\norder = wc\nbalance = %s\n",
					forms[i]));
		assert_int_equal(stage.show->config->lights[0].balance[0], FULL_LEVEL);
		assert_int_equal(stage.show->config->lights[0].balance[1], 45875);
	}
}

static void assert_setting(const char *key, const char *expected)
{
	char value[CHIPCTL_SETTING_SIZE];

	chipctl_get_setting(stage.show->config->devices[0].handle, key, value, sizeof(value));
	assert_string_equal(value, expected);
}

static void a_device_is_read_as_meant(void **state)
{
	(void)state;
	stage_open(STAGE_TOP "rext = 4700R\nwhite-balance = 1/0.6/0.2\n");
	assert_setting("rext", "4.7k");
	assert_setting("white-balance", "100%/60%/20%");
	stage_open(STAGE_TOP "group-color = 1/0.6/0\n");
	assert_setting("group-color", "100%/60%/0%");
}

static void an_old_file_with_two_meanings_loads_with_a_warning(void **state)
{
	static const char *const cases[][4] = {
		{"color = red 50%", "use brightness=50%", "ring:1-2", "ff0000 808080"},
		{"color = 20% red", "use brightness=20%", "ring:1-2", "333333 ff0000"},
		{"color = red 0% yellow 30% white", "a gradient has no stops", "ring:1-2",
		 "ff0000 000000"},
		{"target = lamp 20", "read as lamp+20, since lamp has pixels 1-2", "top:18-21",
		 "255 0 255 0"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		stage_open(scratch_text(ONE_CHIP "[scene a]\n%s\n", cases[i][0]));
		assert_has(list_warnings(), "9: warning: ");
		assert_has(list_warnings(), cases[i][1]);
		run_ok("play a");
		assert_shown(cases[i][2], cases[i][3]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_file_has_what_is_meant),
		cmocka_unit_test(a_blend_keeps_its_neighbouring_colours),
		cmocka_unit_test(a_list_belongs_to_the_name_before_it),
		cmocka_unit_test(a_file_has_fractions_of_one),
		cmocka_unit_test(a_balance_may_be_written_in_many_ways),
		cmocka_unit_test(a_device_is_read_as_meant),
		cmocka_unit_test(an_old_file_with_two_meanings_loads_with_a_warning),
	};

	return run_on_stage(tests);
}
