#include "util/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "util/clock.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_TIME (SECOND * 3600 * 24 * 366)

size_t count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += ((unsigned char)*text & 0xc0) != 0x80;
	return count;
}

/* Digits that end a name or a list are no number: after those, `a` or `s` is the next name. */
static bool ends_in_number(const char *start, const char *end)
{
	const char *c = end;

	while (c > start && (is_digit(c[-1]) || c[-1] == '.' || c[-1] == ','))
		c--;
	return is_digit(end[-1]) && (c == start || c[-1] == '=' || c[-1] == '+');
}

static bool gap_means_nothing(const char *start, const char *end, const char *after)
{
	return !*after || strchr(",-+=(:", end[-1]) || strchr(",-+=():%", *after) ||
	       (ends_in_number(start, end) && units_lead(after));
}

void words_squeeze(char *text)
{
	char *out = text;

	for (const char *in = text; *in;) {
		if (!is_space(*in)) {
			*out++ = *in++;
			continue;
		}
		while (is_space(*in))
			in++;
		if (out > text && !gap_means_nothing(text, out, in))
			*out++ = '+';
	}
	*out = '\0';
}

static bool continues(char before, const char *word)
{
	return before == ',' || word[0] == ',' || (before == '-' && is_digit(word[0])) ||
	       (is_digit(before) && word[0] == '-');
}

int words_split(char *line, char **words, size_t most)
{
	size_t count = 0;
	char *out = line;

	for (char *in = line; *in;) {
		if (is_space(*in)) {
			in++;
			continue;
		}
		if (count > 0 && continues(out[-2], in))
			out--;
		else if (count < most)
			words[count++] = out;
		else
			return -1;
		while (*in && !is_space(*in))
			*out++ = *in++;
		if (*in)
			in++;
		*out++ = '\0';
	}
	return (int)count;
}

static bool is_hex_colour(const char *start, const char *end)
{
	if (*start == '#')
		return true;
	for (const char *c = start; c < end; c++)
		if (hex_digit(*c) < 0)
			return false;
	return end - start == 6;
}

bool list_next(const char **list, char *item, size_t size)
{
	const char *start = *list;
	const char *end = start;
	bool in_brackets = false;

	if (!start)
		return false;
	for (; *end && (*end != '+' || in_brackets); end++) {
		if (*end == '(' || *end == ')')
			in_brackets = *end == '(';
		if (*end == ',' && !in_brackets &&
		    (end == start || !is_digit(end[-1]) || !is_digit(end[1]) ||
		     is_hex_colour(start, end)))
			break;
	}

	const size_t length = (size_t)(end - start);

	/* An item that is too long fills the buffer to the last byte, by which callers know it. */
	snprintf(item, size, "%.*s", (int)length, start);
	*list = *end ? end + 1 : NULL;
	return true;
}

int parse_time(const char *key, const char *text, uint64_t *time, struct error *error)
{
	uint64_t parsed = 0;

	if (units_parse(text, MEASURE_MILLIONTHS, UNITS_OF_SCENES, &parsed)) {
		if (parsed > 0)
			return refuse(error, "%s: the time %.20s needs a unit: ms, s, min or h",
				      key, text);
	} else if (!units_parse(text, MEASURE_TIME, UNITS_OF_SCENES, &parsed)) {
		return refuse(error, "%s: '%.40s' is not a time such as 250ms, 1.5s, 10min or 8h",
			      key, text);
	}
	if (parsed > MAX_TIME)
		return refuse(error, "%s: %.40s is more than a year", key, text);
	*time = parsed;
	return 0;
}

int parse_percent(const char *key, const char *text, uint16_t *share, struct error *error)
{
	const uint64_t whole = 1000000;
	uint64_t parsed = 0;

	if (!units_parse(text, MEASURE_PERCENT, UNITS_OF_SCENES, &parsed) || parsed > whole)
		return refuse(error, "%s: '%.40s' is not a percentage from 0 to 100%%", key, text);

	const uint64_t scaled = (parsed * FULL_LEVEL + whole / 2) / whole;

	*share = (uint16_t)(parsed && !scaled ? 1 : scaled);
	return 0;
}

double percent_of(uint16_t share)
{
	return round(share * 10000.0 / FULL_LEVEL) / 100;
}

int parse_range(const char *key, const char *text, uint32_t least, uint32_t most, uint32_t *value,
		struct error *error)
{
	uint32_t parsed = 0;

	if (!parse_decimal(text, most, &parsed) || parsed < least)
		return refuse(error, "%s: '%.40s' is not a whole number from %u to %u", key, text,
			      (unsigned)least, (unsigned)most);
	*value = parsed;
	return 0;
}

int parse_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error)
{
	char clean[NAME_SIZE];

	if (!*text)
		return refuse(error, "%s: the name is missing", key);
	if (!text_copy(clean, sizeof(clean), text))
		return refuse(error, "%s: the name '%.20s...' is longer than %d bytes", key, text,
			      NAME_SIZE - 1);
	text_sanitize(clean);
	if (strpbrk(clean, " ?:,+=@#;()[]\"") || clean[0] == '-')
		return refuse(error, "%s: '%s' cannot be a name; use letters, digits, '-' and '_'",
			      key, clean);
	text_copy(name, NAME_SIZE, clean);
	return 0;
}

static const char *name_of_row(const void *rows, size_t row_size, size_t index)
{
	return *(const char *const *)((const char *)rows + index * row_size);
}

int parse_row_name(const char *key, const char *text, const void *rows, size_t row_size,
		   struct error *error)
{
	struct nearest nearest = {.word = text};
	const char *name = NULL;

	for (size_t i = 0; (name = name_of_row(rows, row_size, i)); i++)
		if (same_word(text, name))
			return (int)i;
	error_set(error, "%s: '%.40s' is not one of", key, text);
	for (size_t i = 0; (name = name_of_row(rows, row_size, i)); i++) {
		error_append(error, "%s %s", i ? "," : "", name);
		nearest_consider(&nearest, name);
	}
	nearest_suggest(&nearest, error);
	return -EINVAL;
}

int parse_choice(const char *key, const char *text, const char *const *choices, struct error *error)
{
	return parse_row_name(key, text, choices, sizeof(*choices), error);
}
