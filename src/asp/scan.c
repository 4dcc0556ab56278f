#include "asp/scan.h"

#include <string.h>

#include "util/number.h"
#include "util/text.h"

static bool starts_comment(const char *text)
{
	return text[0] == ';' || text[0] == '#' || (text[0] == '/' && text[1] == '/');
}

bool asp_next_line(struct asp_scanner *scanner)
{
	if (!scanner->next)
		return false;

	const char *end = strchrnul(scanner->next, '\n');

	scanner->at = scanner->next;
	scanner->end = scanner->next;
	scanner->next = *end ? end + 1 : NULL;
	scanner->line++;
	while (scanner->end < end && !starts_comment(scanner->end))
		scanner->end++;
	return true;
}

static bool is_gap(char c)
{
	return is_space(c) || c == ',';
}

static bool is_sign(char c)
{
	return c == ':' || c == '=';
}

struct asp_token asp_take(struct asp_scanner *scanner)
{
	struct asp_token token = {0};

	for (; scanner->at < scanner->end && is_gap(*scanner->at); scanner->at++)
		token.after_tab |= *scanner->at == '\t';

	const char *start = scanner->at;

	while (scanner->at < scanner->end && !is_gap(*scanner->at) && !is_sign(*scanner->at))
		scanner->at++;
	if (scanner->at == start && start < scanner->end)
		scanner->at++;

	const size_t length = (size_t)(scanner->at - start);

	token.cut = length > ASP_MAX_TOKEN;
	memcpy(token.text, start, token.cut ? ASP_MAX_TOKEN : length);
	return token;
}

struct asp_token asp_peek(const struct asp_scanner *scanner)
{
	struct asp_scanner ahead = *scanner;

	return asp_take(&ahead);
}

bool asp_skip(struct asp_scanner *scanner, const char *text)
{
	struct asp_scanner ahead = *scanner;
	const struct asp_token token = asp_take(&ahead);

	if (!same_word(token.text, text))
		return false;
	*scanner = ahead;
	return true;
}

static bool parse_digits(const char *text, size_t length, unsigned base, uint32_t *value)
{
	uint64_t sum = 0;

	for (size_t i = 0; i < length; i++) {
		const int digit = hex_digit(text[i]);

		if (digit < 0 || (unsigned)digit >= base)
			return false;
		sum = sum * base + (unsigned)digit;
		sum = sum > UINT32_MAX ? UINT32_MAX : sum;
	}
	*value = (uint32_t)sum;
	return length > 0;
}

bool asp_parse_number(const char *text, uint32_t *value)
{
	const size_t length = strlen(text);

	if (!is_digit(text[0]))
		return false;
	if (text_after(text, "0x"))
		return parse_digits(text + 2, length - 2, 16, value);
	if (same_word(text + length - 1, "h"))
		return parse_digits(text, length - 1, 16, value);
	if (same_word(text + length - 1, "b"))
		return parse_digits(text, length - 1, 2, value);
	if (text_after(text, "0b"))
		return parse_digits(text + 2, length - 2, 2, value);
	return parse_digits(text, length, 10, value);
}

bool asp_parse_word(const char *text, uint16_t *word)
{
	const char *after_prefix = text_after(text, "0x");
	const char *digits = after_prefix ? after_prefix : text;
	uint32_t value = 0;

	if (strlen(digits) != 4 || !parse_hex(digits, UINT16_MAX, &value))
		return false;
	*word = (uint16_t)value;
	return true;
}
