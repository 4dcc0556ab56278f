/*
 * What `feed` makes of other programs' output. The samples were captured, but for that of sensors,
 * which is only in its style.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/common/number_input.h"
#include "rig/fixture_show.h"
#include "util/text.h"
#include "util/textfile.h"

/* Feeds the text a byte at a time, and gives each number that comes of it. */
static const char *numbers_in(const char *text, struct text_format format)
{
	static struct number_input input;
	static char numbers[256];
	struct error error;
	int ends[2];

	input = (struct number_input){.has_warned = true};
	numbers[0] = '\0';
	assert_int_equal(text_reader_new(&format, &input.reader, &error), 0);
	assert_int_equal(pipe(ends), 0);
	assert_int_equal(dup2(ends[0], STDIN_FILENO), STDIN_FILENO);
	close(ends[0]);
	while (!input.at_end) {
		assert_true(*text ? write(ends[1], text++, 1) == 1 : close(ends[1]) == 0);
		assert_int_equal(number_input_read(&input, &error), 0);
		if (input.is_fresh)
			text_append(numbers, sizeof(numbers), "%s%.10g", *numbers ? " " : "",
				    input.newest);
		input.is_fresh = false;
	}
	text_reader_free(input.reader);
	return numbers;
}

static void test_the_output_of_common_tools(void **state)
{
	static const struct {
		const char *file;
		struct text_format format;
		const char *numbers;
	} cases[] = {
		{"df", {0}, "19"},
		{"df-h", {0}, "19"},
		{"pv", {0}, "33 66 100"},
		{"pv", {.scale = SCALE_PREFIXED}, "1048576 2097152 3145728"},
		{"rsync", {0}, "1 34 67 100 100 100 100"},
		{"curl", {0}, "0 100"},
		{"curl-bar", {0}, "6.2 100"},
		{"dd", {.scale = SCALE_PREFIXED}, "1049088 2097664 3145728"},
		{"uptime", {.match = "average: (.*)"}, "2.7"},
		{"sensors", {0}, "52 48 47 1205 -12.5"},
		{"sensors", {.match = "^Core 1.*"}, "47"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const char *path = scratch_text("tests/fixtures/output/%s", cases[i].file);
		struct error error;
		char *text = NULL;
		size_t length = 0;

		assert_int_equal(textfile_read(path, &text, &length, &error), 0);
		assert_string_equal(numbers_in(text, cases[i].format), cases[i].numbers);
		free(text);
	}
}

static void test_json_may_be_a_line_or_spread_over_many(void **state)
{
	static const char text[] =
		"{\"job\":7,\"done\":10}\n"
		"{\r\n  \"job\": 7,\r\n  \"in\": {\r\n  },\r\n  \"done\": 20\r\n}\r\n"
		"{\"job\":7,\n{\"job\":7,\"done\":30}";

	(void)state;
	assert_string_equal(numbers_in(text, (struct text_format){.field = "done"}), "10 20 30");
	assert_string_equal(numbers_in(text, (struct text_format){0}), "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_the_output_of_common_tools),
		cmocka_unit_test(test_json_may_be_a_line_or_spread_over_many),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
