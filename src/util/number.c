#include "util/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "util/text.h"

#define DIGITS "0123456789"

static bool scale(const char *whole, const char *fraction, uint64_t factor, uint64_t *value)
{
	uint64_t sum = 0;
	uint64_t part = 0;

	for (; is_digit(*whole); whole++)
		if (__builtin_mul_overflow(sum, 10, &sum) ||
		    __builtin_add_overflow(sum, (uint64_t)(*whole - '0'), &sum))
			return false;
	/* From the last digit, so that only the result is rounded. */
	for (size_t i = strspn(fraction, DIGITS); i > 0; i--)
		part = (part + (uint64_t)(fraction[i - 1] - '0') * factor) / 10;
	if (__builtin_mul_overflow(sum, factor, &sum) || __builtin_add_overflow(sum, part, &sum))
		return false;
	*value = sum;
	return true;
}

bool parse_quantity(const char *text, const struct unit *units, uint64_t *value)
{
	const size_t whole_digits = strspn(text, DIGITS);
	const char *rest = text + whole_digits;
	const char *fraction = "";

	if ((*rest == '.' || *rest == ',') && is_digit(rest[1])) {
		const size_t decimals = strspn(rest + 1, DIGITS);

		if (*rest == ',' && decimals == 3 && whole_digits > 0 && text[0] != '0')
			return false;
		fraction = rest + 1;
		rest = fraction + decimals;
	} else if (whole_digits == 0) {
		return false;
	}
	while (is_space(*rest))
		rest++;

	for (const struct unit *unit = units; unit->name; unit++) {
		const char *tail = text_after(rest, unit->name);

		if (tail && !*tail)
			return scale(text, fraction, unit->factor, value);
		/* On a resistor, the k stands for the decimal point. */
		if (tail && same_word(unit->name, "k") && !*fraction && !tail[strspn(tail, DIGITS)])
			return scale(text, tail, unit->factor, value);
	}
	return false;
}

void format_quantity(char *text, size_t size, uint64_t value, uint64_t factor, const char *unit)
{
	uint64_t rest = value % factor;

	snprintf(text, size, "%" PRIu64 "%s", value / factor, rest ? "." : "");
	for (uint64_t place = factor / 10; rest && place; place /= 10) {
		text_append(text, size, "%" PRIu64, rest / place);
		rest %= place;
	}
	text_append(text, size, "%s", unit);
}

static bool parse_digits(const char *text, unsigned base, uint32_t max, uint32_t *value)
{
	uint64_t sum = 0;

	if (!*text)
		return false;
	for (; *text; text++) {
		const int digit = hex_digit(*text);

		if (digit < 0 || (unsigned)digit >= base)
			return false;
		sum = sum * base + (unsigned)digit;
		if (sum > max)
			return false;
	}
	*value = (uint32_t)sum;
	return true;
}

bool parse_decimal(const char *text, uint32_t max, uint32_t *value)
{
	return parse_digits(text, 10, max, value);
}

bool parse_hex(const char *text, uint32_t max, uint32_t *value)
{
	return parse_digits(text, 16, max, value);
}

bool parse_integer(const char *text, uint32_t max, uint32_t *value)
{
	const char *hex = text_after(text, "0x");

	return hex ? parse_hex(hex, max, value) : parse_decimal(text, max, value);
}

bool parse_boolean(const char *text, bool *value)
{
	static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};

	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (same_word(text, words[i])) {
			*value = i % 2;
			return true;
		}
	}
	return false;
}
