#include "asp/hex.h"

#include <string.h>

#include "asp/asp.h"
#include "asp/scan.h"
#include "util/number.h"
#include "util/text.h"

#define PUNCTUATION "{}[]="

struct reader {
	const char *at;
	unsigned line;
	char token[ASP_MAX_TOKEN + 1];
	unsigned condition_line; /* of the last #if or #else, or 0 */
	unsigned open_comment_line;
};

struct program {
	uint16_t *words;
	size_t count;
	const struct asp_reporter *reporter;
	unsigned faulty_line; /* the last one, or 0 */
};

static bool starts_comment(const char *text)
{
	return *text == ';' || *text == '#' ||
	       (text[0] == '/' && (text[1] == '/' || text[1] == '*'));
}

static void skip_comment(struct reader *reader)
{
	const char *at = reader->at;

	if (at[0] != '/' || at[1] != '*') {
		if (text_after(at, "#if") || text_after(at, "#el"))
			reader->condition_line = reader->line;
		reader->at = strchrnul(at, '\n');
		return;
	}

	const char *end = strstr(at + 2, "*/");

	if (!end)
		reader->open_comment_line = reader->line;
	for (reader->at = end ? end + 2 : strchr(at, '\0'); at < reader->at; at++)
		reader->line += *at == '\n';
}

/* Returns false at the end of the text. Commas count as spaces. */
static bool next_token(struct reader *reader)
{
	while (is_space(*reader->at) || *reader->at == ',' || starts_comment(reader->at)) {
		if (starts_comment(reader->at))
			skip_comment(reader);
		else
			reader->line += *reader->at++ == '\n';
	}

	const char *start = reader->at;

	while (!is_space(*reader->at) && !strchr("," PUNCTUATION, *reader->at) &&
	       !starts_comment(reader->at))
		reader->at++;
	if (reader->at == start && *start)
		reader->at++;

	const size_t length = (size_t)(reader->at - start);

	text_copy(reader->token, (length < ASP_MAX_TOKEN ? length : ASP_MAX_TOKEN) + 1, start);
	return length > 0;
}

/* Without its 0x, a shorter word has more likely lost a digit. */
static bool parse_word(const char *text, uint16_t *word)
{
	const char *digits = text_after(text, "0x");
	uint32_t value = 0;

	if (!digits)
		return asp_parse_word(text, word);
	if (strlen(digits) > 4 || !parse_hex(digits, UINT16_MAX, &value))
		return false;
	*word = (uint16_t)value;
	return true;
}

/* To C, a number without 0x is decimal, or with a leading 0 octal, which nobody means. */
static bool parse_c_word(const char *text, uint16_t *word)
{
	char number[ASP_MAX_TOKEN + 1];
	uint32_t value = 0;

	text_copy(number, strcspn(text, "uUlL") + 1, text);

	const char *suffix = text + strlen(number);

	if (suffix[strspn(suffix, "uUlL")] || (number[0] == '0' && is_digit(number[1])) ||
	    !parse_integer(number, UINT16_MAX, &value))
		return false;
	*word = (uint16_t)value;
	return true;
}

/* Moves past the '{' that starts the text or follows "] =", if that is the first one. */
static bool enter_array(struct reader *reader, bool *has_bytes)
{
	static const char *const byte_types[] = {"char", "u8", "uint8", "uint8_t", "byte"};
	char before[2] = "";

	while (next_token(reader) && reader->token[0] != '{') {
		/* An earlier line may declare the length. */
		if (before[1] == '=' && before[0] != ']')
			*has_bytes = false;
		for (size_t i = 0; i < ARRAY_SIZE(byte_types); i++)
			*has_bytes |= same_word(reader->token, byte_types[i]);
		before[0] = before[1];
		before[1] = reader->token[0];
	}
	return reader->token[0] == '{' && (!before[1] || (before[0] == ']' && before[1] == '='));
}

/* No line of source consists of hex words alone, so the first line decides. */
static bool starts_with_words(const char *text)
{
	struct reader reader = {.at = text, .line = 1};
	uint16_t word = 0;
	bool more = next_token(&reader);
	const unsigned line = reader.line;
	/* A short number by itself may be the address of a line in a listing. */
	bool is_sure = asp_parse_word(reader.token, &word) || *reader.at == ',';

	for (size_t count = 0; more && reader.line == line; more = next_token(&reader)) {
		if (!parse_word(reader.token, &word))
			return false;
		is_sure |= count++ > 0;
	}
	return is_sure;
}

bool asp_is_hex(const char *text)
{
	bool has_bytes = false;

	return starts_with_words(text) ||
	       enter_array(&(struct reader){.at = text, .line = 1}, &has_bytes);
}

/* Reports only the first fault of each line. */
static void report(struct program *program, unsigned line, const char *message)
{
	if (program->faulty_line != line)
		program->reporter->report(program->reporter->context, line, message);
	program->faulty_line = line;
}

static void add_word(struct program *program, const struct reader *reader, bool is_c)
{
	struct error error;
	uint16_t word = 0;

	if (!(is_c ? parse_c_word : parse_word)(reader->token, &word)) {
		error_set(&error, "'%s' is not a word %s", reader->token,
			  is_c ? "from 0x0 to 0xffff" : "of four hex digits");
		report(program, reader->line, error.text);
		return;
	}
	if (program->count < ASP_MAX_WORDS) {
		program->words[program->count] = word;
	} else if (program->count == ASP_MAX_WORDS) {
		error_set(&error, "the program has more than the chip's %d words", ASP_MAX_WORDS);
		report(program, reader->line, error.text);
	}
	program->count++;
}

static void read_array(struct program *program, struct reader *reader, bool has_bytes)
{
	const unsigned first_line = reader->line;

	if (has_bytes)
		report(program, first_line, "the array has bytes, and a program is 16-bit words");
	reader->condition_line = 0;
	while (next_token(reader) && reader->token[0] != '}')
		add_word(program, reader, true);
	if (reader->condition_line)
		report(program, reader->condition_line,
		       "#if cannot be worked out here; keep only the words that apply");
	if (!reader->token[0] && !reader->open_comment_line)
		report(program, first_line, "the array has no closing }");
	while (next_token(reader))
		if (reader->token[0] == '{')
			report(program, reader->line,
			       "a file holds one array, and this is another");
}

int asp_read_hex(const char *text, uint16_t words[ASP_MAX_WORDS], size_t *count,
		 const struct asp_reporter *reporter)
{
	struct program program = {.reporter = reporter};
	struct reader reader = {.at = text, .line = 1};
	bool has_bytes = false;

	program.words = words;
	if (!starts_with_words(text) && enter_array(&reader, &has_bytes)) {
		read_array(&program, &reader, has_bytes);
	} else {
		reader = (struct reader){.at = text, .line = 1};
		while (next_token(&reader))
			add_word(&program, &reader, false);
	}
	if (reader.open_comment_line)
		report(&program, reader.open_comment_line, "the comment has no closing */");
	*count = program.faulty_line ? 0 : program.count;
	return program.faulty_line ? -EINVAL : 0;
}
