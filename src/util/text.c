#include "util/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#define LATIN1_LEAD 0xc3
#define MAX_COMPARED_LENGTH 63

static unsigned folded_at(const char *text, size_t index)
{
	const unsigned char c = (unsigned char)text[index];
	const bool latin_capital = c >= 0x80 && c <= 0x9e && c != 0x97 && index > 0 &&
				   (unsigned char)text[index - 1] == LATIN1_LEAD;

	if ((c >= 'A' && c <= 'Z') || latin_capital)
		return c + 0x20U;
	return c == '_' ? '-' : c;
}

int hex_digit(char c)
{
	const unsigned lower = folded_at(&c, 0);

	if (is_digit(c))
		return c - '0';
	return lower >= 'a' && lower <= 'f' ? (int)(lower - 'a') + 10 : -1;
}

const char *text_after(const char *text, const char *prefix)
{
	size_t i = 0;

	for (; prefix[i]; i++)
		if (text[i] != prefix[i] && folded_at(text, i) != folded_at(prefix, i))
			return NULL;
	return text + i;
}

bool same_word(const char *a, const char *b)
{
	const char *rest = text_after(a, b);

	return rest && !*rest;
}

size_t word_hash(const char *word)
{
	size_t hash = 0;

	for (size_t i = 0; word[i]; i++)
		hash = (hash ^ folded_at(word, i)) * 16777619U;
	return hash;
}

/* Returns the length of a text that was cut at `length`, less a character that this has split. */
static size_t without_partial_character(const char *text, size_t length)
{
	for (size_t kept = 1; kept <= 3 && kept <= length; kept++) {
		const unsigned char byte = (unsigned char)text[length - kept];
		const size_t needed = byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : byte >= 0xc0 ? 2 : 1;

		if ((byte & 0xc0) != 0x80)
			return needed > kept ? length - kept : length;
	}
	return length;
}

bool text_copy(char *to, size_t size, const char *from)
{
	if (size == 0)
		return false;

	size_t length = strnlen(from, size - 1);
	const bool whole = from[length] == '\0';

	/* Only a character that the cut splits is dropped. Bad UTF-8 stays, to be refused. */
	if (((unsigned char)from[length] & 0xc0) == 0x80)
		length = without_partial_character(from, length);
	memmove(to, from, length);
	to[length] = '\0';
	return whole;
}

void text_append(char *to, size_t size, const char *format, ...)
{
	const size_t used = strlen(to);
	va_list arguments;

	va_start(arguments, format);

	const int length = vsnprintf(to + used, size - used, format, arguments);

	va_end(arguments);
	if (length > 0 && (size_t)length >= size - used)
		to[without_partial_character(to, size - 1)] = '\0';
}

char *text_close_stream(FILE *stream, char **text)
{
	if (!stream)
		return NULL;

	const bool has_failed = ferror(stream);

	if (fclose(stream) != 0 || has_failed) {
		free(*text);
		*text = NULL;
	}
	return *text;
}

char *text_after_mark(char *text)
{
	return strncmp(text, "\xef\xbb\xbf", 3) == 0 ? text + 3 : text;
}

char *text_trim(char *text)
{
	while (is_space(*text))
		text++;
	for (size_t end = strlen(text); end > 0 && is_space(text[end - 1]); end--)
		text[end - 1] = '\0';
	return text;
}

size_t utf8_length(const char *text)
{
	static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
	const unsigned char lead = (unsigned char)text[0];

	if (lead < 0x80)
		return 1;
	if (lead < 0xc0 || lead > 0xf4)
		return 0;

	const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
	unsigned long code = lead & (0xffU >> (length + 1));

	for (size_t i = 1; i < length; i++) {
		if (((unsigned char)text[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | ((unsigned char)text[i] & 0x3fU);
	}
	if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff))
		return 0;
	return length;
}

void text_sanitize(char *text)
{
	while (*text) {
		const unsigned char lead = (unsigned char)*text;
		const size_t length = utf8_length(text);
		const bool control = lead < 0x20 || lead == 0x7f ||
				     (lead == 0xc2 && (unsigned char)text[1] < 0xa0);

		if (length == 0 || control)
			*text++ = '?';
		else
			text += length;
	}
}

/* Counts the letters to add, drop, change or swap with their neighbour. */
static size_t edit_distance(const char *a, const char *b)
{
	const size_t rows = strnlen(a, MAX_COMPARED_LENGTH);
	const size_t columns = strnlen(b, MAX_COMPARED_LENGTH);
	unsigned char cost[MAX_COMPARED_LENGTH + 1][MAX_COMPARED_LENGTH + 1] = {{0}};

	for (unsigned char i = 0; i <= MAX_COMPARED_LENGTH; i++)
		cost[i][0] = cost[0][i] = i;
	for (size_t i = 0; i < rows; i++) {
		for (size_t j = 0; j < columns; j++) {
			const int changed = cost[i][j] + (folded_at(a, i) != folded_at(b, j));
			int best = MIN(changed, MIN(cost[i][j + 1], cost[i + 1][j]) + 1);

			if (i && j && folded_at(a, i) == folded_at(b, j - 1) &&
			    folded_at(a, i - 1) == folded_at(b, j))
				best = MIN(best, cost[i - 1][j - 1] + 1);
			cost[i + 1][j + 1] = (unsigned char)best;
		}
	}
	return cost[rows][columns];
}

static size_t distance_in_meaning(const char *word, const char *candidate)
{
	/* What people try first, and our word for it. */
	static const char *const synonyms[][2] = {
		{"dim", "brightness"}, {"brighten", "brightness"}, {"rate", "period"},
		{"speed", "period"},   {"frequency", "period"},	   {"over", "above"},
		{"under", "below"},
	};
	const size_t edits = edit_distance(word, candidate);

	for (size_t i = 0; i < ARRAY_SIZE(synonyms); i++)
		if (same_word(word, synonyms[i][0]) && same_word(candidate, synonyms[i][1]))
			return 0;
	/* To cut a word short is one mistake, however much is missing. */
	return strlen(word) >= 3 && text_after(candidate, word) ? MIN(edits, 1) : edits;
}

void nearest_consider(struct nearest *nearest, const char *candidate)
{
	const size_t distance = distance_in_meaning(nearest->word, candidate);
	const size_t tolerated = MIN((strlen(nearest->word) + 1) / 3, 3);

	if (distance > tolerated || (nearest->best[0] && distance >= nearest->distance))
		return;
	nearest->distance = distance;
	text_copy(nearest->best, sizeof(nearest->best), candidate);
}

bool nearest_suggest(const struct nearest *nearest, struct error *error)
{
	if (nearest->best[0])
		error_append(error, "; did you mean '%s'?", nearest->best);
	return nearest->best[0] != '\0';
}
