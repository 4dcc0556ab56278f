/* Files as people save them, and the diagnostics for their mistakes. */
#include <string.h>

#include "rig/fixture_show.h"
#include "util/text.h"
#include "util/textfile.h"

#define TEN "0123456789"
#define HUNDRED TEN TEN TEN TEN TEN TEN TEN TEN TEN TEN

static const char clean[] = "[ledd]\nstartup = glow\non-exit = hold\n"
			    "[device top]\nchip = aw21036\nbus = sim\naddress = 0x34\ncurrent = "
			    "15mA\nrext = 4700\nforce = yes\n"
			    "[light ring]\nchannels = top:1-6\n"
			    "[scene glow]\ntarget = ring\ncolor = #ff8800\nduration = 1500ms\n";

static const char *open_text(const char *text)
{
	return stage_open_file(text, strlen(text));
}

static const char *changed(const char *from, const char *to)
{
	static char text[4096];
	const char *rest = clean;

	assert_has(clean, from);
	text[0] = '\0';
	for (const char *found = NULL; (found = strstr(rest, from)); rest = found + strlen(from))
		text_append(text, sizeof(text), "%.*s%s", (int)(found - rest), rest, to);
	text_append(text, sizeof(text), "%s", rest);
	return text;
}

/* Sums up the file that the stage opened last. */
static const char *meaning(void)
{
	const struct config_source source = {.path = scratch_text("%s/ledd.ini", stage.folder)};
	struct diagnostics diagnostics = {0};
	struct config *config = config_load(&source, &diagnostics);
	char current[32] = "";
	char rext[32] = "";

	assert_non_null(config);
	chipctl_get_setting(config->devices[0].handle, "current", current, sizeof(current));
	chipctl_get_setting(config->devices[0].handle, "rext", rext, sizeof(rext));

	const char *summary = scratch_text(
		"%s %s %s exit=%d %ums %s", chipctl_label(config->devices[0].handle), current, rext,
		config->on_exit, (unsigned)((show_next_end(stage.show) - stage.now) / MILLISECOND),
		stage_shown("top:1-7"));

	config_free(config);
	return summary;
}

static void assert_means_the_same(const char *bytes, size_t length)
{
	char expected[256];

	assert_string_equal(open_text(clean), "");
	text_copy(expected, sizeof(expected), meaning());
	assert_has(expected, "exit=1 1500ms 255 136 0 255 136 0 0");
	assert_string_equal(stage_open_file(bytes, length), "");
	assert_string_equal(meaning(), expected);
}

static void each_form_means_the_same(void **state)
{
	static const char *const cases[][2] = {
		{"\n", "\r\n"},
		{"\n", "\r"},
		{"\n", "\n    "},
		{"\n", " \t\n\n\t"},
		{"\n", " ; a remark\n"},
		{"\n", "  # a remark\n"},
		{"[ledd]", "\xef\xbb\xbf[ledd]"},
		{"1500ms\n", "1500ms"},
		{" = ", "\t=\t"},
		{" = ", "="},
		{" = ", ": "},
		{" = ", "\u00a0=\u00a0"},
		{"color", "Color"},
		{"color", "colour"},
		{"[scene glow]", "[Scene Glow]"},
		{"[scene glow]", "[ scene\t\"glow\" ]"},
		{"on-exit = hold", "ON_EXIT = Hold"},
		{"aw21036", "\"AW21036\""},
		{"#ff8800", "\"#ff8800\""},
		{"#ff8800", "'#ff8800' # warm"},
		{"#ff8800", "\u201c#ff8800\u201d"},
		{"#ff8800", "#ff8800 ; warm"},
		{"#ff8800", "#ff8800  # warm"},
		{"#ff8800", "#ff8800 #warm"},
		{"#ff8800", "#f80 #ff8800 # face"},
		{"#ff8800", "#f80, #f80"},
		{"#ff8800", "255, 136, 0"},
		{"#ff8800", "255, 136, 0  255,136,0"},
		{"15mA", "15 mA"},
		{"4700", "4.7k"},
		{"4700", "4k7"},
		{"0x34", "34"},
		{"1500ms", "1,5s"},
		{"1500ms", "1.5 s"},
		{"yes", "true"},
		{"yes", "On"},
		{"top:1-6", "top:1 - 3 , 4-6"},
		{"top:1-6", "top:1\u20133 top:4-6"},
		{"glow", "lueur-d'\u00e9t\u00e9"},
		{"ring", "Gl\u00fchbirne"},
		{"ring", "caf\xe9"},
		{"glow", "g" TEN TEN TEN TEN TEN TEN},
		{"[light", "; d\u00e9j\u00e0 vu\n[light"},
		{"duration", "; " HUNDRED HUNDRED HUNDRED " color = blue\nduration"},
		{"#ff8800", "#ff8800 ; " HUNDRED HUNDRED HUNDRED " fade = 1s"},
		{"[light", "[ledd]\n[scene empty]\n[light"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *text = changed(cases[i][0], cases[i][1]);

		assert_means_the_same(text, strlen(text));
	}
}

static void utf16_in_both_byte_orders(void **state)
{
	const char *text = changed("\n", " ; \xe9\r\n");
	const size_t length = strlen(text);

	(void)state;
	for (size_t big = 0; big < 2; big++) {
		char wide[2048] = {0};

		wide[big] = '\xff';
		wide[!big] = '\xfe';
		for (size_t i = 0; i < length; i++)
			wide[2 + 2 * i + big] = text[i];
		assert_means_the_same(wide, 2 + 2 * length);
	}
}

static void broken_characters_spoil_nothing_around_them(void **state)
{
	static const char mixed[] = "K\xc3\xbc\x63he ; gr\xfcn\xa0\xf4\x90\x80\x80";
	static const char half_a_pair[] = "a\0\x3d\xd8\n\0\x3d\xd8\xa1\xdc";
	struct error error;
	char *text = NULL;

	(void)state;
	assert_int_equal(textfile_decode(mixed, sizeof(mixed) - 1, &text, &error), 0);
	assert_string_equal(text, "Küche ; grün ô\xc2\x90\xc2\x80\xc2\x80");
	free(text);
	assert_int_equal(textfile_decode(half_a_pair, sizeof(half_a_pair) - 1, &text, &error), 0);
	assert_string_equal(text, "a\n💡");
	free(text);
}

static void a_line_of_36_colours(void **state)
{
	char text[1024] = STAGE_TOP "[light row]\nchannels = top:1-36\norder = mono\n"
				    "[ledd]\nstartup = row\n[scene row]\ncolor =";

	(void)state;
	for (unsigned i = 1; i <= 36; i++)
		text_append(text, sizeof(text), " #0000%02x", i);
	assert_string_equal(open_text(text), "");
	for (unsigned i = 1; i <= 36; i++)
		assert_int_equal(stage_level(scratch_text("row:%u", i)), i * 257);
}

static void a_line_may_have_4096_characters(void **state)
{
	char text[3 * 4096] = STAGE_TOP "[ledd]\nfps = 50 ;";

	(void)state;
	for (size_t length = strlen("fps = 50 ;"); length < 4096; length++)
		text_append(text, sizeof(text), "\u00e9");
	assert_string_equal(open_text(text), "");
	text_append(text, sizeof(text), "!");
	assert_has(open_text(text), ":5: the line is longer than 4096 characters");
}

static void a_short_name_is_not_a_unit(void **state)
{
	(void)state;
	stage_open(STAGE_TOP "[light l1]\nchannels = top:1-3\n[light a]\nchannels = top:4-6\n"
			     "[scene both]\ntarget = l1 a\nstep = 50 % hold=2 s\n");
	run_ok("play both");
	assert_shown("l1+a", "808080 808080");
}

static void each_diagnostic_has_its_line_and_cause(void **state)
{
	(void)state;
	/* What is replaced, by what, and two parts of the only message. */
	static const char *const cases[][4] = {
		{"color", "colr", "ledd.ini:15: ", "did you mean 'color'"},
		{"current", "curent", ":8: ", "did you mean 'current'"},
		{"startup", "statrup", ":2: ", "did you mean 'startup'"},
		{"top:1-6", "top:1-6\noder = rgb", ":13: ", "did you mean 'order'"},
		{"aw21036", "aw21063", ":5: ", "aw21036"},
		{"#ff8800", "ornage", ":15: ", "did you mean 'orange'"},
		{"#ff8800", "#ff8800 #ff880", ":15: ", "'#ff880'"},
		{"= glow", "= glwo", ":2: ", "did you mean 'glow'"},
		{"= glow", "= steps", ":2: ", "cannot play by itself"},
		{"= ring", "= rign", ":14: ", "did you mean 'ring'"},
		{"= ring", "= top:1", ":14: ", "rgb:1"},
		{"1500ms", "1500", ":16: ", "needs a unit"},
		{"1500ms", "1,500s", ":16: ", "is not a time"},
		{"1500ms", "", ":16: ", "has no value"},
		{"duration = 1500ms", "Colour = red", ":16: ", "given twice, first at"},
		{"duration = 1500ms", "duration 1500ms", ":16: ", "is not KEY = VALUE"},
		{"duration = 1500ms", "duration ; = 1s", ":16: ", "is not KEY = VALUE"},
		{"duration", HUNDRED, ":16: ", "is not KEY = VALUE"},
		{"duration = 1500ms", "then = idle", ":16: ", "never ends"},
		{"duration = 1500ms", "effect = spni", ":16: ", "did you mean 'spin'"},
		{"duration = 1500ms", "[scene GLOW]", ":16: ", "already"},
		{"duration = 1500ms", "[scnee x]\ncolor = red", ":16: ", "did you mean 'scene'"},
		{"duration = 1500ms", "[scene x", ":16: ", "closing ]"},
		{"top:1-6", "top:34-39", ":12: ", "channels 1-36"},
		{"top:1-6", "top:1-7", ":12: ", "do not fill whole rgb pixels"},
		{"top:1-6", "top:1,2,1", ":12: ", "twice"},
		{"[light", "[device twin]\nchip = aw21036\nbus = sim\n[light",
		 ":11: ", "same bus and address as 'top'"},
		{"[scene", "[light top]\nchannels = top:1-3\n[scene",
		 ":13: ", "a device 'top' already"},
		{"[ledd]", "fps = 9\n[ledd]", ":1: ", "before the first [section]"},
		{"on-exit = hold", "on-exit = thinking", ":3: ", "needs ledd"},
		{"on-exit = hold", "budget = 400", ":3: ", "400mA"},
		{"on-exit = hold", "fps = 0", ":3: ", "from 1"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *diagnostics = open_text(changed(cases[i][0], cases[i][1]));

		assert_has(diagnostics, cases[i][2]);
		assert_has(diagnostics, cases[i][3]);
		assert_string_equal(strchr(diagnostics, '\n'), "\n");
	}
}

static void all_diagnostics_come_in_one_run_in_order(void **state)
{
	const char *diagnostics =
		open_text("[scene a]\r\ncolor = rde\r\nfade = 2\r\nwith = nigth\r\n"
			  "; " HUNDRED HUNDRED HUNDRED "\r\n"
			  "[device d]\r\nchip = aw9210\r\n[ledd]\r\nfsp = 1\r\n");
	static const unsigned lines[] = {2, 3, 4, 7, 9};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		assert_non_null(text_after(diagnostics, scratch_text("ledd.ini:%u: ", lines[i])));
		diagnostics += strcspn(diagnostics, "\n") + 1;
	}
	assert_string_equal(diagnostics, "");
}

static void sections_may_stand_in_any_order(void **state)
{
	(void)state;
	stage_open(
		"[ledd]\nstartup = mute\n[scene mute]\ntarget = ring:1\ncolor = blue\n" STAGE_RING
			STAGE_TOP);
	assert_shown("ring:1-2", "0000ff 000000");
}

static void a_binary_file_is_refused(void **state)
{
	(void)state;
	assert_has(stage_open_file("\177ELF\2\1\1\0\0", 9), "not a text file");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_form_means_the_same),
		cmocka_unit_test(utf16_in_both_byte_orders),
		cmocka_unit_test(broken_characters_spoil_nothing_around_them),
		cmocka_unit_test(a_line_of_36_colours),
		cmocka_unit_test(a_line_may_have_4096_characters),
		cmocka_unit_test(a_short_name_is_not_a_unit),
		cmocka_unit_test(each_diagnostic_has_its_line_and_cause),
		cmocka_unit_test(all_diagnostics_come_in_one_run_in_order),
		cmocka_unit_test(sections_may_stand_in_any_order),
		cmocka_unit_test(a_binary_file_is_refused),
	};

	return run_on_stage(tests);
}
