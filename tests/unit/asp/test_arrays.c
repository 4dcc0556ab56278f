/* Programs as a driver's source has them. */
#include "unit/asp/asp_test.h"

static void an_array_gives_its_words(void **state)
{
	static const uint16_t words[] = {0xbf00, 0x3c20, 0x0002};
	static const char *const texts[] = {
		"int length = 3;\nint code[CODE_MAX] = {\n\t0xbf00,0x3c20,0x2,\n};\n",
		"/*\n * {a}\n */\n#define N 3\nstatic const u16 a[] =\n{\n0xbf00, 0x3c20, 0x2 };",
		"int a[] = {\n// 0x1,\n0XBF00/* off, 1 */, 0x3c20U, 2 };",
		"char length = 3;\nuint16_t code[3] = {0xbf00, 0x3c20, 0x002};\nint after = 1;\n",
		"{ 0xbf00, 0x3c20, 0x02 }",
		"0xbf00, /* wait */ 0x3c20,\n0x2,\n",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++) {
		const struct program program = read_words(texts[i]);

		assert_string_equal(program.diagnostics, "");
		assert_int_equal(program.count, ARRAY_SIZE(words));
		assert_memory_equal(program.words, words, sizeof(words));
	}
}

static void what_only_a_compiler_could_tell_is_refused(void **state)
{
	static const char *const cases[][2] = {
		{"int a[] = {\n0xbf00 | LED};", "2: '|' is not a word from 0x0 to 0xffff\n"},
		{"int a[] = {0x12345};", "1: '0x12345' is not a word from 0x0 to 0xffff\n"},
		{"int a[] = {0100};", "1: '0100' is not a word from 0x0 to 0xffff\n"},
		{"u8 a[] = {0xbf, 0x00};",
		 "1: the array has bytes, and a program is 16-bit words\n"},
		{"int a[] = {0x1};\nint b[] = {0x2};",
		 "2: a file holds one array, and this is another\n"},
		{"int a[] = {0x1,\n0x2", "1: the array has no closing }\n"},
		{"int a[] = {0x1,\n/* 0x2 };", "2: the comment has no closing */\n"},
		{"int a[] = {\n#if A\n0x1,\n#endif\n};",
		 "2: #if cannot be worked out here; keep only the words that apply\n"},
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct program program = read_words(cases[i][0]);

		assert_string_equal(program.diagnostics, cases[i][1]);
		assert_true(program.is_faulty);
	}
}

static void source_with_an_array_in_a_comment_stays_source(void **state)
{
	static const char text[] = "; was: int a[] = {0x1};\nSETPMWI 0, 0 // a[] = {0x2}\n";

	(void)state;
	assert_false(asp_read_hex(text, &(struct asp_program){.file = ""}));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(an_array_gives_its_words),
		cmocka_unit_test(what_only_a_compiler_could_tell_is_refused),
		cmocka_unit_test(source_with_an_array_in_a_comment_stays_source),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
