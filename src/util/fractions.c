#include "util/fractions.h"

#include <stdio.h>
#include <string.h>

#include "util/text.h"
#include "util/units.h"
#include "util/words.h"

#define ONE 1000000 /* in MEASURE_MILLIONTHS */
#define SPELLING_SIZE ((size_t)2 * ITEM_SIZE)

bool fractions_key_has_shares(const char *key)
{
	return same_word(key, "brightness") || same_word(key, "balance") ||
	       same_word(key, "white-balance") || same_word(key, "group-color");
}

const char *fractions_separators(const char *text)
{
	return strchr(text, '/') ? "/" : ",+ ";
}

/* Returns false unless the text is bare numbers from 0 to 1, and not just 0 or a lone 1. */
static bool spell(const char *key, const char *text, enum fraction_reading reading,
		  char spelling[SPELLING_SIZE])
{
	const char *separators = same_word(key, "brightness") ? "" : fractions_separators(text);
	char copy[ITEM_SIZE];
	char *rest = copy;
	bool is_lit = false;

	spelling[0] = '\0';
	if (!text_copy(copy, sizeof(copy), text) || !strpbrk(text, "./,+ "))
		return false;
	for (char *part = NULL; (part = strsep(&rest, separators));) {
		uint64_t value = 0;

		if (!units_parse(text_trim(part), MEASURE_MILLIONTHS, &value) || value > ONE)
			return false;
		text_append(spelling, SPELLING_SIZE, "%.*s%s", spelling[0] != '\0', separators,
			    quantity_of(value, reading == AS_FRACTION ? ONE / 100 : ONE, "%").text);
		is_lit |= value > 0;
	}
	return is_lit;
}

int fractions_refuse(const char *key, const char *text, struct error *error)
{
	char large[SPELLING_SIZE];
	char small[SPELLING_SIZE];

	if (!spell(key, text, AS_FRACTION, large) || !spell(key, text, AS_PERCENTAGE, small))
		return 0;
	return refuse(error, "%s: '%.40s' could mean %s or %s; write the one that you mean", key,
		      text, large, small);
}

static void spell_out_colors(FILE *to, const char *list, enum fraction_reading reading)
{
	char shares[ITEM_SIZE];
	char spelling[SPELLING_SIZE];

	for (const char *form = NULL; (form = strcasestr(list, "hs"));) {
		const char *start = form + strcspn(form, ",+ ");

		start += *start != '\0';
		fwrite(list, 1, (size_t)(start - list), to);
		list = start;

		const size_t length = strcspn(start, ")");

		snprintf(shares, sizeof(shares), "%.*s", (int)length, start);
		if (!start[length] || !spell("color", shares, reading, spelling))
			continue;
		fputs(spelling, to);
		list += length;
	}
	fputs(list, to);
}

char *fractions_spell_out(const char *key, const char *value, enum fraction_reading reading)
{
	char spelling[SPELLING_SIZE];
	char *text = NULL;
	size_t length = 0;

	if (!key_has_colors(key))
		return strdup(fractions_key_has_shares(key) && spell(key, value, reading, spelling)
				      ? spelling
				      : value);

	FILE *stream = open_memstream(&text, &length);

	if (stream)
		spell_out_colors(stream, value, reading);
	return text_close_stream(stream, &text);
}
