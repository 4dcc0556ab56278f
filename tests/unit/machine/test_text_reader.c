/* The number, or the yes or no, in a text. */
#include <stdlib.h>
#include <string.h>

#include "machine/text_reader.h"
#include "rig/fixture_show.h"

struct example {
	const char *text;
	const char *answer; /* the whole of a number, or a part of a message */
	struct text_format format;
};

static const char *answer_to(const char *text, struct text_format format, bool wants_yes)
{
	static char copy[MAX_TEXT_SIZE + 1];
	struct text_reader *reader = NULL;
	struct error error;
	double number = 0;

	format.wants_yes = wants_yes;
	memcpy(copy, text, strlen(text) + 1);

	int result = text_reader_new(&format, &reader, &error);

	if (result == 0)
		result = text_reader_number(reader, copy, strlen(text), &number, &error);
	text_reader_free(reader);
	if (result < 0)
		return scratch_text("! %s", error.text);
	return wants_yes ? (number != 0 ? "yes" : "no") : scratch_text("%.10g", number);
}

static void check(const struct example *examples, size_t count, bool wants_yes)
{
	for (const struct example *each = examples; each < examples + count; each++) {
		const char *answer = answer_to(each->text, each->format, wants_yes);

		if (*each->answer == '!' && *answer == '!')
			assert_has(answer, each->answer + 1);
		else
			assert_string_equal(scratch_text("%s: %s", each->text, answer),
					    scratch_text("%s: %s", each->text, each->answer));
	}
}

#define IS(text_, answer_, ...)                                                                    \
	{                                                                                          \
		.text = text_, .answer = answer_, __VA_ARGS__                                      \
	}
#define NONE "!there is no number in"

static void test_names_labels_dates_and_times_are_passed_over(void **state)
{
	static const struct example examples[] = {
		IS("\033[1;32m42%\033(B\033[m", "42"),
		IS("\033]0;job 7\a\033[2K\033[1G12", "12"),
		IS("Core 0: +48.0°C", "48"),
		IS("Core 0 : 48", "48"),
		IS("Core 0: N/A", NONE),
		IS("GPU 1 (left) fan: 55", "55"),
		IS("15 min load: 0.5", "0.5"),
		IS("PM2.5: 12", "12"),
		IS("PM 2.5: 12", "12"),
		IS("cpu: 45 mem: 60", "45"),
		IS("55 C (limit: 80)", "55"),
		IS("48 at 12:30", "48"),
		IS("cpu0:48", "48"),
		IS("fan-2 17", "17"),
		IS("fan-2", NONE),
		IS("/run/user/1000 7", "7"),
		IS("v1.2.3 192.168.100.200 5f3a9c 1h30m 8", "8"),
		IS("12:30:05 48.3", "48.3"),
		IS("12:30:05 -12 dB", "-12"),
		IS("[12:30] 5", "5"),
		IS("2026-12-31 12:30:05,123 48", "48"),
		IS("2026-12-31 12:30:05,48.3", "48.3"),
		IS("2026-12-31T03:34:38,213016028+00:00 9", "9"),
		IS("2026-12-31T03:34:38Z,9", "9"),
		IS("2026-12-31 03:34:38 +0100 9", "9"),
		IS("31.12.2026 9", "9"),
		IS("12/31/26 9", "9"),
		IS("2026/12/31 9", "9"),
		IS("Thu Dec 31 03:34:38 UTC 2026 9", "9"),
		IS("Thu, 31 Dec 2026 03:34:38 +0000 9", "9"),
		IS("Dec 31 48.3", "48.3"),
		IS("Dec  1 03:34:38 pi fan[123]: 2000", "2000"),
		IS("31 December 2026 9", "9"),
		IS("12 marbles", "12"),
		IS("nan or inf or 1e999", NONE),
		IS(" \r\n", "!it is empty"),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), false);
}

static void test_numbers_are_read_as_they_are_written(void **state)
{
	static const struct example examples[] = {
		IS("temp=48.3'C\n", "48.3"),
		IS("\xef\xbb\xbf 7 %\r\n", "7"),
		IS("at \u22123.5 \xb0"
		   "C",
		   "-3.5"),
		IS("load .5", "0.5"),
		IS("copying...5", "5"),
		IS("[----50%", "50"),
		IS("1e3 rpm", "1000"),
		IS("throttled=0x50005", "327685"),
		IS("1,234,567", "1234567"),
		IS("1,234.5", "1234.5"),
		IS("1.234.567", "1234567"),
		IS("1.234,5", "1234.5"),
		IS("1.234", "1.234"),
		IS("45,5", "45.5"),
		IS("0,125", "0.125"),
		IS("1234,567", "1234.567"),
		IS("1,2,3", "1"),
		IS("0.52,0.40", "0.52"),
		IS("-1,234", "!'-1,234' could be -1234 or -1.234"),
		IS("5/1,234", "!could be 1234 or 1.234"),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), false);
}

static void test_a_percentage_or_a_share_counts_unless_there_is_a_scale(void **state)
{
	static const struct example examples[] = {
		IS("Battery 0: Discharging, 85%, 01:02:03 remaining", "85"),
		IS("32,768 45\u00a0%", "45"),
		IS("Size Use%\n252G 19%\n", "19"),
		IS("[3/10] cc", "30"),
		IS("12 / 48", "25"),
		IS("Step 3 of 10", "30"),
		IS("3 of 10 MB", "30"),
		IS("7% of 80", "7"),
		IS("1953024 / 3906048000\n", "0.05"),
		IS("step 3/10: link", "30"),
		IS("512MiB/2GiB", "25"),
		IS("3/10 MB", "30"),
		IS("50/0", "50"),
		IS("10,20,30%", "30"),
		IS("0.52 0.40 1/99", "0.52"),
		IS("min/avg/max = 0.1/0.2/0.3 ms", "0.1"),
		IS("2/4 fans at 100%", "2", .format.scale = SCALE_PLAIN),
		IS("1.5M", "1.5", .format.scale = SCALE_PLAIN),
		IS("1.5 MB", "1500000", .format.scale = SCALE_PREFIXED),
		IS("3 Monitors", "3", .format.scale = SCALE_PREFIXED),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), false);
}

static void test_json_is_not_guessed_at(void **state)
{
	static const char nested[] =
		"{\"a\":{\"b\":[5,\"6 %\",null]},\"PM2.5\":7,\"t\":\"\u201cx\u201d\"}";
	static const struct example examples[] = {
		IS("{\"job\":4711,\"progress\":42}", "!the key field"),
		IS("[1, 2]", "!the key field"),
		IS("{\"room\":\"no. 2\",\"used\":12.5}", "12.5"),
		IS("{\"used\":\"12%\"}", "12"),
		IS("{\"job\":4711,\"pro", "!is not JSON"),
		IS("42", "!is not JSON", .format.field = "a"),
		IS("\xef\xbb\xbf{\"a\":1,\"b\":99999999999999999999}", "1e+20",
		   .format.field = "b"),
		IS(nested, "5", .format.field = "a.b.0"),
		IS(nested, "6", .format.field = ".a.b.1"),
		IS(nested, "7", .format.field = "PM2.5"),
		IS(nested, NONE, .format.field = "a.b.2"),
		IS(nested, "!has no member a.b.3", .format.field = "a.b.3"),
		IS(nested, "!members of its own", .format.field = "a"),
		IS("", "!as in disks.0.used", .format.field = "a[0]"),
		IS("", "!as in disks.0.used", .format.field = "a..b"),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), false);
}

static void test_a_match_holds_the_number(void **state)
{
	static const struct example examples[] = {
		IS("rx 5\n\ntx 7\n", "7", .format.match = "^tx (.*)$"),
		IS("5 of 7kB", "7", .format.match = "[0-9]{1,3}kB"),
		IS("fan2", "2", .format.match = "fan([[:digit:]+*]+)"),
		IS("{\"a\":1,\"b\":2}", "2", .format.match = "\"b\":\\s*([0-9]+)"),
		IS("rx 5", "!match finds nothing in 'rx 5'", .format.match = "tx (.*)"),
		IS("", "!no POSIX extended expression", .format.match = "(a"),
		IS("", "!no POSIX extended expression", .format.match = "a{1,"),
		IS("", "!has no \\d; write [0-9]", .format.match = "\\d+"),
		IS("", "!has no \\1", .format.match = "(a*)*\\1"),
		IS("", "!cannot follow a repeat", .format.match = "a.*?b"),
		IS("", "!too long", .format.match = "((a{99}){99}){99}"),
		IS("", "!too long", .format.match = "(((((((((((a+)+)+)+)+)+)+)+)+)+)+)+"),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), false);
}

static void test_a_match_or_a_member_is_a_yes_or_no(void **state)
{
	static const char json[] =
		"{\"up\":true,\"lost\":0,\"door\":\"OFF\",\"is\":\"ok\",\"code\":200}";
	static const struct example examples[] = {
		IS("md0 : active\n [2/1] [U_]\n", "yes", .format.match = "\\[U*_"),
		IS("md0 : active\n [2/2] [UU]\n", "no", .format.match = "\\[U*_"),
		IS("a\r\n\r\nok\r\n", "yes", .format.match = "^ok$"),
		IS(json, "yes", .format.field = "up"),
		IS(json, "no", .format.field = "lost"),
		IS(json, "no", .format.field = "door"),
		IS(json, "!add a match", .format.field = "is"),
		IS(json, "yes", .format = {"is", "^ok$"}),
		IS(json, "yes", .format = {"code", "^200$"}),
	};

	(void)state;
	check(examples, ARRAY_SIZE(examples), true);
}

static void test_a_text_that_was_cut_gives_no_wrong_answer(void **state)
{
	static char text[MAX_TEXT_SIZE + 1];
	const struct text_format format = {.match = "b"};

	(void)state;
	memset(text, '[', MAX_TEXT_SIZE / 2);
	assert_has(answer_to(text, format, true), "a line is too long");
	assert_has(answer_to(text, (struct text_format){.field = "0"}, true), "is not JSON");
	memset(text, '\n', MAX_TEXT_SIZE);
	text[0] = '7';
	assert_has(answer_to(text, format, true), "the text is too long");
	assert_string_equal(answer_to(text, (struct text_format){0}, false), "7");
}

static void test_no_mix_of_things_before_a_number_changes_it(void **state)
{
	static const char *const before[] = {
		"12:30:05 ", "2026-12-31 ", "31.12.2026 ", "Dec 31 ",	 "Core 0: ",
		"PM2.5: ",   "fan-2 ",	    "\033[32m",	   "/dev/sda1 ", "10.0.0.7 ",
		"x=",	     "\n",	    "[09:15] ",
	};
	unsigned seed = 1;

	(void)state;
	for (unsigned round = 0; round < 3000; round++) {
		const char *parts[3];

		for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
			parts[i] = before[(size_t)rand_r(&seed) % ARRAY_SIZE(before)];

		const double number = (rand_r(&seed) % 4000 - 2000) / 4.0;
		const char *text = scratch_text("%s%s%s%g C", parts[0], parts[1], parts[2], number);

		check(&(struct example)IS(text, scratch_text("%g", number)), 1, false);
	}
}

static void test_a_limit_may_have_a_prefix(void **state)
{
	static const char *const cases[][2] = {
		{"3M", "3000000"},
		{"1.5 kB", "1500"},
		{"2Ki", "2048"},
		{"1GiB", "1073741824"},
		{"-0,5dB", "-0.5"},
		{"10ms", "10"},
		{"1,500", "max: '1,500' could be 1500 or 1.500; write one of those"},
		{"64K", "max: '64K' could be 64k, 64Ki or just 64"},
		{"3m", "max: '3m' could be 3M, 3Mi or just 3"},
		{"1h30", "max: '1h30' is not a number such as 75, -2.5 or 3M"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct amount amount;
		struct error error;
		const int result = amount_parse("max", cases[i][0], &amount, &error);

		assert_string_equal(result < 0
					    ? error.text
					    : scratch_text("%.10g", amount.number * amount.factor),
				    cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_names_labels_dates_and_times_are_passed_over),
		cmocka_unit_test(test_numbers_are_read_as_they_are_written),
		cmocka_unit_test(test_a_percentage_or_a_share_counts_unless_there_is_a_scale),
		cmocka_unit_test(test_json_is_not_guessed_at),
		cmocka_unit_test(test_a_match_holds_the_number),
		cmocka_unit_test(test_a_match_or_a_member_is_a_yes_or_no),
		cmocka_unit_test(test_a_text_that_was_cut_gives_no_wrong_answer),
		cmocka_unit_test(test_no_mix_of_things_before_a_number_changes_it),
		cmocka_unit_test(test_a_limit_may_have_a_prefix),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
