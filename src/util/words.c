#include "util/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "util/clock.h"
#include "util/text.h"
#include "util/units.h"

#define MAX_TIME (SECOND * 3600 * 24 * 366)
#define NOT_IN_NAMES " ?,+=#;()[]\""

size_t count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += ((unsigned char)*text & 0xc0) != 0x80;
	return count;
}

/* Whether the text ends in a word such as rgb or hsv, to which a bracket belongs. */
static bool ends_in_function(const char *start, const char *end)
{
	const char *c = end;

	while (c > start && !strchr("=+,; ", c[-1]))
		c--;
	return end - c >= 3 && end - c <= 4 && (text_after(c, "rgb") || text_after(c, "hs"));
}

/* Whether a gap lies on either side of the dots in a range such as 1 .. 9. */
static bool is_within_range(const char *start, const char *end, const char *after)
{
	if (is_digit(end[-1]))
		return after[0] == '.' && after[1] == '.';
	return end - start >= 3 && is_digit(end[-3]) && end[-2] == '.' && end[-1] == '.' &&
	       is_digit(*after);
}

static bool gap_means_nothing(const char *start, const char *end, const char *after)
{
	return !*after || strchr(",-+=([:;", end[-1]) || strchr(",-+=)]:;%", *after) ||
	       (*after == '(' && ends_in_function(start, end)) ||
	       is_within_range(start, end, after);
}

void words_tidy(char *text)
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
			*out++ = ' ';
	}
	*out = '\0';
}

void words_join(char *text)
{
	for (char *gap = text; (gap = strchr(gap, ' '));)
		*gap = '+';
}

void words_join_targets(char *text)
{
	const char *target = text;
	bool has_owner = false;

	for (char *c = text; *c; c++) {
		has_owner |= *c == ':';
		if (*c == ' ') {
			*c = '\0';

			const bool takes_list = is_digit(c[1]) &&
						(has_owner || !is_digit(*target)) &&
						!same_word(target, "all");
			const char before_list = has_owner && is_digit(c[-1]) ? ',' : ':';

			*c = (char)(takes_list ? before_list : '+');
			has_owner = true;
		}
		if (*c == '+' || (*c == ',' && !(c > text && is_digit(c[-1]) && is_digit(c[1])))) {
			target = c + 1;
			has_owner = false;
		}
	}
}

bool key_has_colors(const char *key)
{
	return same_word(key, "color") || same_word(key, "colour") || same_word(key, "step") ||
	       same_word(key, "background");
}

static bool is_hex_colour(const char *start, const char *end)
{
	if (*start == '#' || text_after(start, "0x"))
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
	for (; *end && (!strchr("+ ;", *end) || in_brackets); end++) {
		if (strchr("()[]", *end))
			in_brackets = *end == '(' || *end == '[';
		if (*end == ',' && !in_brackets &&
		    (end == start || !is_digit(end[-1]) || !is_digit(end[1]) ||
		     is_hex_colour(start, end)))
			break;
	}
	/* An item that is too long fills the buffer to the last byte, by which callers know it. */
	snprintf(item, size, "%.*s", (int)(end - start), start);
	*list = *end ? end + 1 : NULL;
	return true;
}

bool list_extend(const char **list, char *item, size_t size, bool (*is_whole)(const char *text))
{
	const char *rest = *list;
	char joined[ITEM_SIZE];
	char next[ITEM_SIZE];
	bool found = false;

	text_copy(joined, sizeof(joined), item);
	for (unsigned count = 1; count < MAX_PHRASE_WORDS && rest && rest[-1] != ','; count++) {
		const char gap = rest[-1];

		list_next(&rest, next, sizeof(next));
		if (!*next || strlen(joined) + 1 + strlen(next) >= sizeof(joined) - 1)
			break;
		text_append(joined, sizeof(joined), "%c%s", gap, next);
		if (is_whole(joined) && text_copy(item, size, joined)) {
			*list = rest;
			found = true;
		}
	}
	return found;
}

int parse_time(const char *key, const char *text, uint64_t *time, struct error *error)
{
	uint64_t parsed = 0;

	if (units_parse(text, MEASURE_MILLIONTHS, &parsed)) {
		if (parsed > 0)
			return refuse(error, "%s: the time %.20s needs a unit: ms, s, min or h",
				      key, text);
	} else if (!units_parse(text, MEASURE_TIME, &parsed)) {
		return refuse(error, "%s: '%.40s' is not a time such as 250ms, 1.5s, 10min or 8h",
			      key, text);
	}
	if (parsed > MAX_TIME)
		return refuse(error, "%s: '%.40s' is more than a year", key, text);
	*time = parsed;
	return 0;
}

int parse_time_from(const char *key, const char *text, unsigned least_ms, uint64_t *time,
		    struct error *error)
{
	if (parse_time(key, text, time, error) < 0)
		return -EINVAL;
	if (*time < least_ms * MILLISECOND)
		return refuse(error, "%s must be at least %ums", key, least_ms);
	return 0;
}

int parse_yes_no(const char *key, const char *text, bool *yes, struct error *error)
{
	if (!parse_boolean(text, yes))
		return refuse(error, "%s: '%.40s' is not yes or no", key, text);
	return 0;
}

int parse_percent(const char *key, const char *text, uint16_t *share, struct error *error)
{
	const uint64_t whole = 1000000;
	uint64_t parsed = 0;

	if (!units_parse(text, MEASURE_PERCENT, &parsed) || parsed > whole)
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

static int parse_name_without(const char *forbidden, const char *key, const char *text,
			      char name[NAME_SIZE], struct error *error)
{
	char clean[NAME_SIZE];

	if (!*text)
		return refuse(error, "%s: the name is missing", key);
	if (!text_copy(clean, sizeof(clean), text))
		return refuse(error, "%s: the name '%.20s...' is longer than %d bytes", key, text,
			      NAME_SIZE - 1);
	text_sanitize(clean);
	if (strpbrk(clean, forbidden) || clean[0] == '-')
		return refuse(error, "%s: '%s' cannot be a name; use letters, digits, '-' and '_'",
			      key, clean);
	text_copy(name, NAME_SIZE, clean);
	return 0;
}

int parse_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error)
{
	return parse_name_without(NOT_IN_NAMES "@:", key, text, name, error);
}

int parse_layer_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error)
{
	return parse_name_without(NOT_IN_NAMES, key, text, name, error);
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
	return nearest_refuse(&nearest, "", error);
}

int parse_choice(const char *key, const char *text, const char *const *choices, struct error *error)
{
	return parse_row_name(key, text, choices, sizeof(*choices), error);
}
