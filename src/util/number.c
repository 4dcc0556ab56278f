#include "util/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

struct quantity_text quantity_of(uint64_t value, uint64_t factor, const char *unit)
{
	struct quantity_text quantity;
	const size_t size = sizeof(quantity.text);
	uint64_t rest = value % factor;

	snprintf(quantity.text, size, "%" PRIu64 "%s", value / factor, rest ? "." : "");
	for (uint64_t place = factor / 10; rest && place; place /= 10) {
		text_append(quantity.text, size, "%" PRIu64, rest / place);
		rest %= place;
	}
	text_append(quantity.text, size, "%s", unit);
	return quantity;
}

static bool parse_digits(const char *text, int base, uint32_t max, uint32_t *value)
{
	const char *digits = base == 16 ? "0123456789abcdefABCDEF" : "0123456789";
	const unsigned long long parsed = strtoull(text, NULL, base);

	if (!*text || text[strspn(text, digits)] || parsed > max)
		return false;
	*value = (uint32_t)parsed;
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
