/* The disassembler, and the forms of a program's file. */
#include "unit/asp/asp_test.h"

#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

#define LINE_SIZE 128

static void describe(uint16_t word, char text[LINE_SIZE])
{
	struct asp_line line;

	asp_disassemble(&word, 1, 0, &line);
	snprintf(text, LINE_SIZE, "%s ; %s", line.instruction, line.remark);
}

TEST(every_word_survives_the_round_trip)
{
	for (unsigned page = 0; page < 256; page++) {
		uint16_t words[ASP_MAX_WORDS];
		char text[ASP_MAX_WORDS * LINE_SIZE] = "";
		struct asp_line line;

		for (unsigned i = 0; i < ASP_MAX_WORDS; i++)
			words[i] = (uint16_t)(page << 8 | i);
		for (size_t i = 0; i < ASP_MAX_WORDS; i++) {
			asp_disassemble(words, ASP_MAX_WORDS, i, &line);
			text_append(text, sizeof(text), "%s%s %s ; %s\n", line.label,
				    line.label[0] ? ":" : "", line.instruction, line.remark);
		}

		const struct program program = assemble(text);

		assert_int_equal(program.count, ASP_MAX_WORDS);
		assert_memory_equal(program.words, words, sizeof(words));
	}
}

TEST(the_number_of_instructions_follows_from_the_bit_table)
{
	/* Jumps, NOP; Rz with Im; RDR, WDR; ADDR, SUBR; CMPR, END, masks; WAITI; Rx Ry; Ch. */
	const unsigned executable =
		6 * 256 + 6 * 1024 + 2 * 4 * 11 + 2 * 1024 + 4 * 256 + 2048 + 3 * 64 + 4 * 22 * 256;
	const unsigned canonical = 5 * 256 + 1 + 6 * 1024 + 2 * 4 * 11 + 2 * 64 + 16 + 4 + 2 +
				   2048 + 16 + 32 + 32 + 22 * 128 + 3 * 22 * 256;
	unsigned instructions = 0;
	unsigned mnemonics = 0;
	char text[LINE_SIZE];

	for (unsigned word = 0; word <= UINT16_MAX; word++) {
		describe((uint16_t)word, text);
		instructions += asp_is_instruction((uint16_t)word);
		mnemonics += text[0] != '.';
	}
	assert_int_equal(instructions, executable);
	assert_int_equal(mnemonics, canonical);
}

TEST(a_description_tells_what_the_word_does)
{
	static const struct {
		const char *text;
		uint16_t word;
	} cases[] = {
		{"WAITI 1, 32 ; wait 512 ms", 0x3c20},
		{"WAITI 0, 3 ; wait 1.5 ms", 0x3803},
		{"SETSTEPTMRI 0, ALL, 3 ; ALL: a step is 2 ms", 0x9f03},
		{"SETSTEPTMRR 1, RA, RB ; channel RA steps every (RB + 1) x 16 ms", 0x4481},
		{"RAMPI IN, LED20, 128 ; LED20: fade IN by 128", 0xf380},
		{"WDR RB, GMSK2 ; GMSK2 = RB", 0x1d0e},
		{"JP 0x02 ; go to 0x02, beyond the program", 0x0002},
		{".word 0x48fb ; no instruction", 0x48fb},
		{".word 0x0101 ; NOP, with don't-care bits set", 0x0101},
		{".word 0xb401 ; SETPWMI 20, 1, but there is no such channel", 0xb401},
		{".word 0x1808 ; RDR RA, 8, but there is no such data register", 0x1808},
	};
	char text[LINE_SIZE];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		describe(cases[i].word, text);
		assert_string_equal(text, cases[i].text);
		assert_words(text, cases[i].word);
	}
}

TEST(only_targets_within_the_program_get_labels)
{
	const uint16_t words[] = {0x0501, 0x0003, 0xa002};
	struct asp_line line;

	asp_disassemble(words, 3, 0, &line);
	assert_string_equal(line.label, "");
	assert_string_equal(line.instruction, "JPNZ L01");
	asp_disassemble(words, 3, 1, &line);
	assert_string_equal(line.label, "L01");
	assert_string_equal(line.instruction, "JP 0x03");
	assert_string_equal(line.remark, "go to 0x03, beyond the program");
	asp_disassemble(words, 3, 2, &line);
	assert_string_equal(line.label, "");
}

enum form {
	BINARY,
	HEX,
	SOURCE,
	DAMAGED_TEXT,
};

static bool has_bytes_as_words(const struct asp_program *program, const char *bytes, size_t length)
{
	for (size_t i = 0; i < length / 2; i++)
		if (memcmp(&(uint16_t){htobe16(program->words[i])}, bytes + 2 * i, 2) != 0)
			return false;
	return 2 * program->count == length;
}

/* Tells what a file is taken for, by reading it as `asp disassemble` does. */
static enum form form_of(const char *bytes, size_t length)
{
	const int fd = memfd_create("program", MFD_CLOEXEC);
	struct asp_program program = {.file = ""};
	struct error error = {""};
	char path[32];

	assert_int_equal(write(fd, bytes, length), length);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);

	const int result = asp_read_file(path, false, &program, &error);
	const bool has_bad_words = program.faults.count > 0;

	close(fd);
	diagnostics_free(&program.faults);
	if (result == 0 || has_bad_words)
		return has_bytes_as_words(&program, bytes, length) ? BINARY : HEX;
	if (strstr(error.text, "it starts as text"))
		return DAMAGED_TEXT;
	assert_true(strstr(error.text, "it is text") || strstr(error.text, "is empty"));
	return SOURCE;
}

#define assert_form(literal, form) assert_int_equal(form_of(literal, sizeof(literal) - 1), form)

TEST(text_is_text_even_with_faults)
{
	assert_form("0809\n0a0b\n", HEX);
	assert_form("0809", HEX);
	assert_form("; caf\xe9\n0x9F03, 0xBF00\nnonsense\n", HEX);
	assert_form("\xef\xbb\xbf"
		    "0809\n",
		    HEX);
	assert_form("0000 NOP\n", SOURCE);
	assert_form("END", SOURCE);
	assert_form("SETPMWI 0 0 ; caf\xe9\x1a\n", SOURCE);
	assert_form("\0J\0P\0 \0x", SOURCE);
	assert_form("\xfe\xff\0J\0P\0 \0x", SOURCE);
	assert_form("\xff\xfeJ\0P\0 \0x\0", SOURCE);
	assert_form("\r\n", SOURCE);
	assert_form("\xff\xfe", SOURCE);
	assert_form("SETPWMI ALL, 0\n\0", DAMAGED_TEXT);
}

TEST(binary_is_binary_even_if_it_decodes)
{
	assert_form("\x34\x00", BINARY);
	assert_form("\x3c\x20", BINARY);
	assert_form("\xa0\x00", BINARY);
	assert_form("\x48\xfb", BINARY);
	assert_form("\x3b\x41\x3c\x41\xa0\xff", BINARY);
	assert_form("\xff\xfe\x3c\x20\x34\x00", BINARY);
	assert_form("\x00\x41\x00\x42\x00\x43\x00\x44\xa0\xff\x00\x01", BINARY);
}

TEST(any_led_command_with_a_wait_and_a_jump_is_binary)
{
	for (unsigned word = 0x8000; word <= UINT16_MAX; word++) {
		const char bytes[] = {
			(char)(word >> 8), (char)word, 0x3c, 0x41, 0x3c, 0x42, 0, 1, 0};

		if (form_of(bytes, 8) != BINARY)
			fail_msg("%04x made it text", word);
	}
}

TEST(hex_words_are_checked_line_by_line)
{
	struct program program = read_words("9f03 ; a\n\n0xBF00,0002");

	assert_false(program.is_faulty);
	assert_int_equal(program.count, 3);
	assert_memory_equal(program.words, ((const uint16_t[]){0x9f03, 0xbf00, 2}), 6);
	program = read_words("9f03\nbf0\n0002\n12345");
	assert_true(program.is_faulty);
	assert_string_equal(program.diagnostics, "2: 'bf0' is not a word of four hex digits\n"
						 "4: '12345' is not a word of four hex digits\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_word_survives_the_round_trip),
		cmocka_unit_test(the_number_of_instructions_follows_from_the_bit_table),
		cmocka_unit_test(a_description_tells_what_the_word_does),
		cmocka_unit_test(only_targets_within_the_program_get_labels),
		cmocka_unit_test(text_is_text_even_with_faults),
		cmocka_unit_test(binary_is_binary_even_if_it_decodes),
		cmocka_unit_test(any_led_command_with_a_wait_and_a_jump_is_binary),
		cmocka_unit_test(hex_words_are_checked_line_by_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
