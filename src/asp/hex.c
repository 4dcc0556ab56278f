/* Programs as hex words: bare, or as an array in C. */
#include <string.h>

#include "asp/scan.h"
#include "util/number.h"
#include "util/text.h"

/* Without its 0x, a shorter word has more likely lost a digit. */
static bool parse_bare_word(const char *text, uint32_t *word)
{
	const char *digits = text_after(text, "0x");

	if (digits)
		return strlen(digits) <= 4 && parse_hex(digits, UINT16_MAX, word);
	return strlen(text) == 4 && parse_hex(text, UINT16_MAX, word);
}

/* To C, a number without 0x is decimal, or with a leading 0 octal, which nobody means. */
static bool parse_c_word(const char *text, uint32_t *word)
{
	const char *suffix = text + strcspn(text, "uUlL");
	char number[ASP_MAX_TOKEN + 1];

	if (suffix[strspn(suffix, "uUlL")] || (text[0] == '0' && is_digit(text[1])))
		return false;
	text_copy(number, (size_t)(suffix - text) + 1, text);
	return parse_integer(number, UINT16_MAX, word);
}

/* Moves to the first '{'. True if that starts the text or follows "] =". */
static bool find_array(struct asp_scanner *scanner, bool *has_bytes)
{
	static const char *const byte_types[] = {"char", "u8", "uint8", "uint8_t", "byte"};
	char before[2] = "";

	while (scanner->token.text[0] && scanner->token.text[0] != '{') {
		/* An earlier line may declare the length. */
		if (before[1] == '=' && before[0] != ']')
			*has_bytes = false;
		for (size_t i = 0; i < ARRAY_SIZE(byte_types); i++)
			*has_bytes |= same_word(scanner->token.text, byte_types[i]);
		before[0] = before[1];
		before[1] = asp_take(scanner).text[0];
	}
	return scanner->token.text[0] && (!before[1] || (before[0] == ']' && before[1] == '='));
}

/* No line of source consists of hex words alone, so the first line decides. */
static bool starts_with_words(struct asp_scanner scanner)
{
	const unsigned line = scanner.line;
	const char *digits = text_after(scanner.token.text, "0x");
	/* A short number by itself may be the address of a line in a listing. */
	const bool may_be_address = digits && strlen(digits) < 4 && *scanner.at != ',';
	size_t count = 0;
	uint32_t word = 0;

	for (; scanner.token.text[0] && scanner.line == line; asp_take(&scanner), count++)
		if (!parse_bare_word(scanner.token.text, &word))
			return false;
	return count > (may_be_address ? 1 : 0);
}

/* Reads up to the end of the text or the array. Reports only the first bad word of each line. */
static void read_words(struct asp_scanner *scanner, bool in_array, struct asp_program *program)
{
	const char *text = scanner->token.text;
	unsigned faulty_line = 0;
	uint32_t word = 0;

	for (; *text && !(in_array && *text == '}'); asp_take(scanner)) {
		if (in_array ? parse_c_word(text, &word) : parse_bare_word(text, &word)) {
			asp_add_word(program, scanner->line, word);
		} else if (faulty_line != scanner->line) {
			faulty_line = scanner->line;
			asp_fault(program, scanner->line, "'%s' is not a word %s", text,
				  in_array ? "from 0x0 to 0xffff" : "of four hex digits");
		}
	}
}

static void read_array(struct asp_scanner *scanner, bool has_bytes, struct asp_program *program)
{
	const unsigned first_line = scanner->line;

	if (has_bytes)
		asp_fault(program, first_line,
			  "the array has bytes, and a program is 16-bit words");
	scanner->condition_line = 0;
	asp_take(scanner);
	read_words(scanner, true, program);
	if (scanner->condition_line)
		asp_fault(program, scanner->condition_line,
			  "#if cannot be worked out here; keep only the words that apply");
	if (!scanner->token.text[0] && !scanner->open_comment_line)
		asp_fault(program, first_line, "the array has no closing }");
	find_array(scanner, &has_bytes);
	if (scanner->token.text[0])
		asp_fault(program, scanner->line, "a file holds one array, and this is another");
}

bool asp_read_hex(const char *text, struct asp_program *program)
{
	struct asp_scanner scanner = asp_scan(text, true);
	bool has_bytes = false;

	if (starts_with_words(scanner))
		read_words(&scanner, false, program);
	else if (find_array(&scanner, &has_bytes))
		read_array(&scanner, has_bytes, program);
	else
		return false;
	if (scanner.open_comment_line)
		asp_fault(program, scanner.open_comment_line, "the comment has no closing */");
	return true;
}
