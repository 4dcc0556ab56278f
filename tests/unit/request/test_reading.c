/* A request's words: how they are grouped, what they mean, and that reading them needs no show. */
#include <stdlib.h>
#include <string.h>

#include "layers/saving/saved.h"
#include "rig/fixture_show.h"
#include "util/text.h"

#define LIGHTS                                                                                     \
	STAGE_TOP "[light ring]\nchannels = top:1-9\n[light lamp]\nchannels = top:10-15\n"         \
		  "[light ring-2]\nchannels = top:22-25\norder = rgbw\n"                           \
		  "[light leds]\nchannels = top:26-28\norder = mono\n"

static const char *split(const char *text)
{
	static struct token tokens[MAX_WORDS];
	static char joined[256];
	char line[256];
	struct error error;

	text_copy(line, sizeof(line), text);
	joined[0] = '\0';
	for (int i = 0, count = tokens_split(line, tokens, &error); i < count; i++)
		text_append(joined, sizeof(joined), "<%s>", tokens[i].text);
	return joined;
}

static void a_line_is_cut_into_words(void **state)
{
	static const char *const cases[][2] = {
		{" a\tb \r", "<a><b>"},
		{"a 255, 0 ,0 b", "<a><255,0,0><b>"},
		{"a:1 - 3 4 .. 5 50 %", "<a:1-3><4..5><50%>"},
		{"a = 1 b= 2 c =3 d= e=4 =5", "<a=1><b=2><c=3><d=><e=4><=5>"},
		{"ring-2 -10% led1 -5", "<ring-2><-10%><led1><-5>"},
		{"a \"red  blue\" '#f80' b", "<a><red blue><#f80><b>"},
		{"color='1 2 3' \"fade = 1 s\"", "<color=1 2 3><fade=1 s>"},
		{"\"1,\" 2", "<1,><2>"},
		{"o'clock 'a \"b", "<o'clock><'a><\"b>"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		assert_string_equal(split(cases[i][0]), cases[i][1]);
}

static void an_argument_stays_one_word_of_one_line(void **state)
{
	static const char *const cases[][2] = {
		{"red", "<red>"},
		{"red\r", "<red>"},
		{"", ""},
		{" red blue ", "<red blue>"},
		{"red\noff all", "<red off all>"},
		{"a\" \"b", "<a b>"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char *line = NULL;
		size_t length = 0;
		FILE *stream = open_memstream(&line, &length);

		tokens_write(stream, cases[i][0]);
		assert_non_null(text_close_stream(stream, &line));
		assert_null(strpbrk(line, "\r\n"));
		assert_string_equal(split(line), cases[i][1]);
		free(line);
	}
}

/* A request, a target, and what that then shows. */
static const char *const meanings[][3] = {
	{"set ring 10 20 30", "ring:1,3+20", "0a141e 0a141e 0"},
	{"set ring 255 0 0 lamp 0 0 255 fade=0 s", "ring:3+lamp:2", "ff0000 0000ff"},
	{"set ring \"255 0 0\"", "ring:1-2", "ff0000 ff0000"},
	{"set ring 255;0;0", "ring:1-2", "ff0000 ff0000"},
	{"set ring 100%,0%,0%", "ring:1-2", "ff0000 ff0000"},
	{"set ring 100%, 0%, 0%", "ring:1-2", "ff0000 ff0000"},
	{"set ring-2 1 2 3 4", "ring-2", "01020304"},
	{"set ring navy blue", "ring:1-2", "000080 000080"},
	{"set ring orange red lamp lime green", "ring:2+lamp:2", "ff4500 32cd32"},
	{"set ring \"red blue\"", "ring:1-2", "ff0000 0000ff"},
	{"set ring 255+0+0", "ring", "ffffff 000000 000000"},
	{"set ring orange+red", "ring:1-2", "ffa500 ff0000"},
	{"set ring red+50%", "ring:1-2", "ff0000 808080"},
	{"set ring \"100% 0% 0%\"", "ring", "ffffff 000000 000000"},
	{"set leds \"255 0 7\"", "leds", "255 0 7"},
	{"set leds 100%,0%,0%", "leds", "255 0 0"},
	{"set 1 10 20 30", "1+20", "10 30"},
	{"set ring 10 20 30 21 40", "ring:1+20-21", "0a0a0a 30 40"},
	{"set ring red 20 30", "ring:1+20", "ff0000 30"},
	{"set ring 2 red", "ring", "000000 ff0000 000000"},
	{"set ring 2-3 light blue", "ring", "000000 add8e6 add8e6"},
	{"set ring 2 lamp red", "ring:1+lamp:1", "020202 ff0000"},
	{"play solid target=lamp 2 color=255 0 0", "lamp+2", "000000 ff0000 0"},
	{"play solid color=red blue target=ring lamp", "ring:3+lamp", "ff0000 0000ff ff0000"},
	{"play solid target=leds color=1 2 3", "leds", "1 2 3"},
	{"play progress target=lamp value=50 background=0 0 9", "lamp", "ffffff 000009"},
	{"set ring red brightness=0.5%", "ring:1", "010000"},
	{"play progress target=lamp value=0.5", "lamp", "030303 000000"},
	{"on lamp 2 color=255 0 0", "lamp+2", "000000 ff0000 0"},
	{"on color=navy blue lamp", "lamp:1+ring:1", "000080 000000"},
};

static void a_request_has_what_is_meant(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++) {
		stage_open(LIGHTS);
		run_ok(meanings[i][0]);
		assert_shown(meanings[i][1], meanings[i][2]);
	}
}

static void restart_with(const char *saved)
{
	struct error error;

	stage_open(LIGHTS);
	assert_int_equal(saved_restore(stage.show, saved, AFTER_RESTART, stage.now, &error), 0);
	show_render(stage.show, stage.now);
}

static void a_layer_keeps_its_meaning_through_a_reload_and_a_restart(void **state)
{
	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(meanings); i++) {
		stage_open(LIGHTS);
		run_ok(meanings[i][0]);
		stage_reload(LIGHTS);

		char *saved = saved_format(stage.show, true);

		restart_with(saved);
		free(saved);
		assert_shown(meanings[i][1], meanings[i][2]);
	}
}

static void other_files_do_not_group_the_words_anew(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set ring 10 20 30");
	stage_reload(STAGE_TOP "[light ring]\nchannels = top:1-3\norder = mono\n");
	assert_shown("ring+20", "10 20 30 0");
}

static void a_list_after_a_name_reaches_no_other_light(void **state)
{
	(void)state;
	stage_open(LIGHTS);
	run_ok("set ring+lamp white");
	run_ok("off lamp 2");
	assert_shown("ring:1+lamp", "ffffff ffffff 000000");
	run_ok("off lamp+2");
	assert_shown("ring:1+lamp", "ff00ff 000000 000000");
	assert_refused("off lamp 20", "lamp has pixels 1-2, so there is no 20");
	run_ok("brightness ring-2 -10%");
}

static void a_light_may_be_named_like_a_colour(void **state)
{
	(void)state;
	stage_open(LIGHTS "[light red]\nchannels = top:36\norder = mono\n");
	run_ok("set ring orange red on");
	assert_shown("ring:1+red", "ffa500 255");
	run_ok("set ring dark red red 7");
	assert_shown("ring:1+red", "8b0000 7");
}

static void two_likely_meanings_are_refused_with_both_spellings(void **state)
{
	static const char *const cases[][3] = {
		{"set ring red brightness=0.5", "50%", "0.5%"},
		{"play solid brightness=1.0", "100%", " 1%"},
		{"brightness 0,25", "25%", "0.25%"},
		{"brightness lamp -0.1", "10%", "0.1%"},
		{"on lamp brightness=0.5", "50%", "0.5%"},
		{"play solid color = hsv(120,1,1)", "100%,100%", " 1%,1%"},
		{"set ring hsv(120,1,1)", "100%,100%", " 1%,1%"},
		{"set ring hsl(120 1 0.5)", "100%,50%", " 1%,0.5%"},
		{"play solid \"color=red 50%\"", "brightness=50%", "red+50%"},
		{"play gradient \"color=red 0% yellow 30% white\"", "no stops", "red+0%"},
		{"play gradient color=red 0% yellow 30% white", "no stops", "red+0%"},
	};

	(void)state;
	stage_open(LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_refused(cases[i][0], cases[i][1]);
		assert_refused(cases[i][0], cases[i][2]);
		assert_layers("");
	}
}

static void the_hint_for_a_step_works(void **state)
{
	static const char *const requests[] = {"set lamp +200K", "set lamp -10%", "set lamp:1 +5%"};
	char hint[128];

	(void)state;
	stage_open(LIGHTS);
	for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
		const char *start = strstr(stage_try(requests[i]), "did you mean '");

		assert_non_null(start);
		assert_int_equal(sscanf(start, "did you mean '%127[^']", hint), 1);
		run_ok(hint);
	}
}

/* What each showed in release 0.2.0, which stored these words. */
static void a_layer_of_version_1_has_the_picture_that_it_had(void **state)
{
	static const char *const cases[][5] = {
		{"set", "", "ring 10 20 30", "ring:1+20", "0a0a0a 30"},
		{"set", "", "ring 100%,0%,0%", "ring", "ffffff 000000 000000"},
		{"set", "", "ring 255+0+0", "ring", "ffffff 000000 000000"},
		{"set", "", "ring navy+blue", "ring:1-2", "000080 0000ff"},
		{"set", "", "ring light+blue fade=0+seconds", "ring:1", "add8e6"},
		{"set", "", "ring rgb(100%,40%,0%)", "ring:1", "ff6600"},
		{"set", "", "ring red+50%", "ring:1-2", "ff0000 808080"},
		{"set", "", "ring red brightness=1.0", "ring:1", "030000"},
		{"set", "", "ring hsv(0+1+1)", "ring:1", "030303"},
		{"", "solid", "target=lamp+2 color=100%,50%,0%", "lamp+2", "ffffff 808080 0"},
		{"", "solid", "step=hsv(0,1,1)+hold=1s", "ring:1", "030303"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *const *row = cases[i];

		restart_with(scratch_text(
			"{\"version\":1,\"lit\":true,\"startup\":\"\",\"brightness\":65535,"
			"\"configured_brightness\":65535,\"layers\":[{\"verb\":\"%s\",\"scene\":\"%"
			"s\","
			"\"words\":\"%s\",\"device\":\"\",\"name\":\"manual\",\"target\":\"\","
			"\"with\":\"\",\"priority\":50,\"unnamed\":true,\"age\":1,\"parent\":0,"
			"\"start\":0,\"pixels\":0,\"gaps\":[]}]}",
			row[0], row[1], row[2]));
		assert_shown(row[3], row[4]);
	}
}

static const char *read_only(const struct config *config, const char *text)
{
	static struct error error;
	struct request request;
	char line[256];

	text_copy(line, sizeof(line), text);

	const int result = request_read(config, NO_DEVICE, line, &request, &error);

	request_free(&request);
	return result < 0 ? error.text : "";
}

static void a_request_is_checked_against_the_configuration_alone(void **state)
{
	static const char *const cases[][2] = {
		{"toggle lamp fade=400ms", NULL},
		{"next alert none target=lamp", NULL},
		{"brightness all 20% fade=1 min", NULL},
		{"toggle lmap", "did you mean 'lamp'"},
		{"toggle lamp fad=1s", "did you mean 'fade'"},
		{"off lamp priority=9", "off has no key 'priority', only fade"},
		{"on lamp scene=alret", "did you mean 'alert'"},
		{"on 1 color=red", "a single channel takes a level"},
		{"next alert alret", "did you mean 'alert'"},
		{"next none alert duration=1s then=alret", "did you mean 'alert'"},
		{"next solid blink period=1s on=2s", "does not fit"},
		{"next alert target=lamp:3", "there is no 3"},
		{"play blink period=1s on=2s", "does not fit"},
		{"play solid with=alret", "did you mean 'alert'"},
		{"togle lamp", "did you mean 'toggle'"},
	};
	struct diagnostics diagnostics = {0};
	struct config *config =
		config_load(&(struct config_source){.path = "a.ini", .text = LIGHTS}, &diagnostics);

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		if (cases[i][1])
			assert_has(read_only(config, cases[i][0]), cases[i][1]);
		else
			assert_string_equal(read_only(config, cases[i][0]), "");
	}
	config_free(config);
}

static void a_word_before_the_verb_hides_no_job(void **state)
{
	(void)state;
	assert_true(request_followup("verbose diagnose") == FOLLOWUP_JOB);
	assert_true(request_followup("\xef\xbb\xbf reg read 0") == FOLLOWUP_JOB);
	assert_false(request_followup("check diagnose") == FOLLOWUP_JOB);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_line_is_cut_into_words),
		cmocka_unit_test(an_argument_stays_one_word_of_one_line),
		cmocka_unit_test(a_request_has_what_is_meant),
		cmocka_unit_test(a_layer_keeps_its_meaning_through_a_reload_and_a_restart),
		cmocka_unit_test(other_files_do_not_group_the_words_anew),
		cmocka_unit_test(a_list_after_a_name_reaches_no_other_light),
		cmocka_unit_test(a_light_may_be_named_like_a_colour),
		cmocka_unit_test(two_likely_meanings_are_refused_with_both_spellings),
		cmocka_unit_test(the_hint_for_a_step_works),
		cmocka_unit_test(a_layer_of_version_1_has_the_picture_that_it_had),
		cmocka_unit_test(a_request_is_checked_against_the_configuration_alone),
		cmocka_unit_test(a_word_before_the_verb_hides_no_job),
	};

	return run_on_stage(tests);
}
