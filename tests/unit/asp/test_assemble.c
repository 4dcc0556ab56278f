/* The assembler, against the AW9120 datasheet V1.4. */
#include "unit/asp/asp_test.h"

#define TEST(name) static void name(void **state __attribute__((unused)))
#define EXAMPLE_WORDS 0x9f03, 0xbf00, 0xe080, 0x3c20, 0xc080, 0x3c38, 0x0002

static uint16_t from_bits(const char *bits)
{
	unsigned word = 0;
	unsigned count = 0;

	for (; *bits; bits++) {
		if (*bits != ' ') {
			word = word << 1 | (*bits == '1');
			count++;
		}
	}
	assert_int_equal(count, 16);
	return (uint16_t)word;
}

/* Spaces part the fields of table 4, and '-' is a don't-care bit. */
TEST(each_instruction_has_its_bits)
{
	static const char *const cases[][2] = {
		{"JP 0xa7", "00000000 10100111"},
		{"NOP", "00000001 --------"},
		{"JPZ 0x81", "00000100 10000001"},
		{"JPNZ 0x82", "00000101 10000010"},
		{"JPS 0x83", "00000110 10000011"},
		{"JPNS 255", "00000111 11111111"},
		{"LD RB 0xc1", "000010 01 11000001"},
		{"CMPI RC 0xc2", "000011 10 11000010"},
		{"ANDR RD 0xc3", "000100 11 11000011"},
		{"ORR RA 0xc4", "000101 00 11000100"},
		{"RDR RB R8", "000110 01 00000111"},
		{"WDR RC GMSK1", "000111 10 00001101"},
		{"WDR RA GMSK3", "000111 00 00001111"},
		{"ADDI RD 0xc5", "001000 11 11000101"},
		{"SUBI RB 0xc6", "001001 01 11000110"},
		{"AUBI RB 0xc6", "001001 01 11000110"},
		{"ADDR RB RC RD", "001010 01 ---- 10 11"},
		{"ADDR RC RB", "001010 10 ---- 10 01"},
		{"SUBR RD RB RC", "001011 11 ---- 01 10"},
		{"SUBR RB RD", "001011 01 ---- 01 11"},
		{"CMPR RC RB", "00110000 ---- 10 01"},
		{"END 1 0", "00110100 ------ 1 0"},
		{"END 0 1", "00110100 ------ 0 1"},
		{"END", "00110100 ------ 0 0"},
		{"INTN_MASKOFF", "00110110 --------"},
		{"INTN_MASKON", "00110111 --------"},
		{"WAITI 0 1023", "00111 0 1111111111"},
		{"WAITI 1 2", "00111 1 0000000010"},
		{"SETPWMR RB RC", "0100000 -- 000 01 10"},
		{"RAMPR IN RC RD", "0100001 1 - 000 10 11"},
		{"RAMPR OUT RD RA", "0100001 0 - 000 11 00"},
		{"SETSTEPTMRR 1 RD RB", "0100010 - 1 000 11 01"},
		{"SETSTEPTMRI 1 LED20 1", "100 10011 1 - 000001"},
		{"SETSTEPTMRI 0 LED2 63", "100 00001 0 - 111111"},
		{"SETPWMI GROUP 0x85", "101 11110 10000101"},
		{"RAMPI IN LED3 0x86", "11 1 00010 10000110"},
		{"RAMPI OUT ALL 1", "11 0 11111 00000001"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct program program = assemble(cases[i][0]);
		const uint16_t word = from_bits(cases[i][1]);
		unsigned dont_care = 0;

		if (program.count != 1 || program.words[0] != word)
			fail_msg("%s gave %04x, not %04x", cases[i][0], program.words[0], word);
		for (const char *bit = cases[i][1]; *bit; bit++)
			if (*bit != ' ')
				dont_care = dont_care << 1 | (*bit == '-');
		assert_true(asp_is_instruction((uint16_t)(word | dont_care)));
	}
}

TEST(a_listing_is_read_with_any_of_its_columns)
{
	static const char *const rows[][4] = {
		{"PC", "Assemble Instruction", "Machine Code", "explanation"},
		{"0", "SETSTEPTMRI 0x00 0x1F 0x03", "0x9F03", "RAMPI pace: 2ms"},
		{"1", "SETPWMI 0x1F 0x00", "0xBF00", "ALL dark"},
		{"", "START:", "", "Address Label \"START\" (02H)"},
		{"2", "RAMPI 0x01 0x00 0x80", "0xE080", "LED1 up, by 128"},
		{"3", "WAITI 0x01 0x20", "0x3C20", "Pause"},
		{"4", "RAMPI 0x00 0x00 0x80", "0xC080", "LED1 down"},
		{"5", "WAITI 0x01 0x38", "0x3C38", "Pause"},
		{"6", "JP START", "0x0002", "Again, from PC=2"},
	};

	for (unsigned choice = 0; choice < 16; choice++) {
		const bool shown[4] = {choice & 1, true, choice & 2, choice & 4};
		const char *gap = choice & 8 ? "\t" : " ";
		const bool ambiguous = shown[3] && !shown[2] && !(shown[0] && choice & 8);
		char text[1024] = "";

		for (size_t row = 0; row < ARRAY_SIZE(rows); row++) {
			for (size_t column = 0; column < 4; column++)
				if (shown[column])
					text_append(text, sizeof(text), "%s%s", rows[row][column],
						    gap);
			text_append(text, sizeof(text), "\n");
		}
		if (ambiguous)
			assert_int_equal(try_assemble(text).diagnostic_count, 7);
		else
			assert_words(text, EXAMPLE_WORDS);
	}
	assert_words("0 ADDR RA RB 0x2801 sum\n1 END 0x3400 done", 0x2801, 0x3400);
}

TEST(numbers_have_three_bases)
{
	assert_words(".word 31 031 0x1F 0X1f 1FH 1fh 0b11111 11111B", 31, 31, 31, 31, 31, 31, 31,
		     31);
	assert_words("dw 0BH, 0B1H, 0x1B, 0FFFFH, 0B", 0x0b, 0xb1, 0x1b, 0xffff, 0);
}

TEST(case_separators_and_comments_are_free)
{
	assert_words("rampi in,led2,3;a\n\n\tRampI\tIn , Led2 3 // b: c\n# d\nRAMPI 1 1 3#e",
		     0xe103, 0xe103, 0xe103);
	assert_int_equal(assemble("; nothing\n").count, 0);
}

TEST(labels_and_constants_work_in_both_directions)
{
	assert_words("top: JP End\nend:again:JP TOP\n.word again", 0x0001, 0x0000, 0x0001);
	assert_words("SETPWMI red, b\nRED=LED3\na EQU 7\n.equ b, a", 0xa207);
	assert_words("NOP\nZurück : JP ZURÜCK", 0x0100, 0x0001);
}

TEST(each_fault_has_its_line_and_cause)
{
	static const char *const cases[][2] = {
		{"NOP\nSETPMWI 0 0",
		 "2: there is no instruction 'SETPMWI'; did you mean 'SETPWMI'?"},
		{".wrod 1", "did you mean '.word'?"},
		{"again NOP", "1: there is no instruction 'again'; a label ends with ':'"},
		{"start: JP strat", "1: there is no label 'strat'; did you mean 'start'?"},
		{"LD RA level", "1: there is no constant 'level'"},
		{"LD RA FFH", "as a number, write 0FFH"},
		{"a:\n\nA: NOP", "3: 'A' is already defined on line 1"},
		{"a = 1\na = 2", "2: 'a' is already defined on line 1"},
		{"all: NOP", "'all' is the name of a channel"},
		{"1st: NOP", "'1st' is no name"},
		{"a = b\nb = 1\n0 LD RA a 0x0801", "1: 'b' is not defined above this line"},
		{"a = 1 + 2", "a constant has one value"},
		{".equ", "a constant has one value"},
		{"SETPWMI 0 256", "256 is out of range: Im is 0 to 255"},
		{"t = 1024\nWAITI 0 t", "2: t (1024) is out of range: Time is 0 to 1023"},
		{"SETSTEPTMRI 0 0 64", "Im is 0 to 63"},
		{"WAITI 2 1", "Pre is 0 to 1"},
		{"JP 256", "Addr is 0 to 255"},
		{"LD RA 18446744073709551617", "out of range"},
		{"LD RA -1", "no value is negative"},
		{"LD RA 0x", "'0x' is no name, and no number"},
		{"LD RA 0b12", "'0b12' is no name, and no number"},
		{".word 65536", "a word is 0 to 65535"},
		{".word", ".word needs a value"},
		{"SETPWMI 20 0", "there is no channel 20: use LED1 to LED20 (0 to 19)"},
		{"SETPWMI 29 0", "there is no channel 29"},
		{"SETPWMI 32 0", "there is no channel 32"},
		{"SETPWMI LED21 0", "there is no channel 'LED21'"},
		{"LD RE 0", "there is no register 'RE'"},
		{"ADDR 4 RA", "there is no register 4"},
		{"RDR RA 8", "there is no data register 8"},
		{"RAMPI UP 0 0", "there is no direction 'UP': use IN (1) or OUT (0)"},
		{"SETPWMI 0 RA", "'RA' is a register, but Im is a number"},
		{"SETPWMI 5 LED1", "'LED1' is a channel, but Im is a number"},
		{"a: SETPWMI a 0", "'a' is a label, but Ch is a channel"},
		{"RAMPI 1 0", "an operand is missing; the form is: RAMPI Dir, Ch, Im"},
		{"END 1", "an operand is missing"},
		{"JP 1 2", "'2' is one operand too many; the form is: JP Addr"},
		{"0\tJP\t1\t2", "'2' is one operand too many"},
		{"NOP\tJP 0", "'JP' is one operand too many"},
		{"JP 1 0x0002", "the machine code beside it is 0x0002, but it assembles to 0x0001"},
		{"0 NOP\n2 NOP", "2: the line is numbered 2, but its address is 1"},
		{"a234567890123456789012345678901234567890123456789012345678901234:",
		 "is longer than 63 bytes"},
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct program program = try_assemble(cases[i][0]);

		if (program.diagnostic_count != 1 || !strstr(program.diagnostics, cases[i][1]))
			fail_msg("\"%s\" gave \"%s\"", cases[i][0], program.diagnostics);
		assert_true(program.is_faulty);
	}
}

TEST(one_run_finds_every_fault)
{
	assert_int_equal(try_assemble("a:\nSETPWMI 25 300\na: FOO\nJP b\n").diagnostic_count, 5);
}

TEST(a_program_has_at_most_256_words)
{
	char text[2048] = "JP last\n";

	for (int i = 0; i < 254; i++)
		text_append(text, sizeof(text), "NOP\n");
	text_append(text, sizeof(text), "last: END\n");
	assert_int_equal(assemble(text).count, 256);
	assert_int_equal(assemble(text).words[0], 0x00ff);
	text_append(text, sizeof(text), "NOP\nNOP\n");
	assert_string_equal(try_assemble(text).diagnostics,
			    "257: the program has more than the chip's 256 words\n");
}

TEST(a_program_has_at_most_1024_names)
{
	char text[8192] = "";

	for (int i = 0; i < 1025; i++)
		text_append(text, sizeof(text), "n%d:\n", i);
	assert_string_equal(try_assemble(text).diagnostics,
			    "1025: there are more than 1024 labels and constants\n");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_instruction_has_its_bits),
		cmocka_unit_test(a_listing_is_read_with_any_of_its_columns),
		cmocka_unit_test(numbers_have_three_bases),
		cmocka_unit_test(case_separators_and_comments_are_free),
		cmocka_unit_test(labels_and_constants_work_in_both_directions),
		cmocka_unit_test(each_fault_has_its_line_and_cause),
		cmocka_unit_test(one_run_finds_every_fault),
		cmocka_unit_test(a_program_has_at_most_256_words),
		cmocka_unit_test(a_program_has_at_most_1024_names),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
