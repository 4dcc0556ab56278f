#include "machine/text_number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "util/text.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define HEX_OR_EXPONENT DIGITS "xXabcdefABCDEF+-"
#define MINUS_SIGN "\u2212"
#define MAX_DIGITS 63
#define MAX_LABEL_LENGTH 64
#define GROUP_LENGTH 4 /* of ",000" */
/* As struct tm counts years. A lesser number after a date is a value, and not its year. */
#define YEAR_1970 70

struct number {
	const char *start;
	const char *end;
	double value;
	bool is_ambiguous; /* as 1,234 is */
};

static bool is_one_of(char c, const char *set)
{
	return c && strchr(set, c);
}

static bool is_in_word(char c)
{
	return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

static const char *after_spaces(const char *text)
{
	/* Many locales put a space that does not break before a unit. */
	const char *rest = text_after(text, "\u00a0");

	if (!rest)
		rest = text_after(text, "\u202f");
	return rest ? rest : text + strspn(text, " \t");
}

/* Returns the end of digits that any of the `joints` may join. */
static const char *after_digits(const char *text, const char *joints)
{
	text += strspn(text, DIGITS);
	while (is_one_of(*text, joints) && is_digit(text[1]))
		text += 1 + strspn(text + 1, DIGITS);
	return text;
}

/* Counts the groups of thousands, if nothing but decimals follows them up to `end`. */
static unsigned count_groups(const char *digits, const char *end, char separator)
{
	const char *at = after_digits(digits, "");
	unsigned groups = 0;

	if (at == digits || at - digits >= GROUP_LENGTH || *digits == '0')
		return 0;
	for (; at < end && *at == separator && strspn(at + 1, DIGITS) == GROUP_LENGTH - 1; groups++)
		at += GROUP_LENGTH;
	return at == end || (*at != separator && after_digits(at + 1, "") == end) ? groups : 0;
}

/*
 * Returns the end of the digits and `marks` that are one number, and sets what separates its
 * thousands, if anything does. Returns NULL for an address or a version.
 */
static const char *delimit(const char *digits, const char *marks, char *separator)
{
	const char *end = after_digits(digits, marks);
	const char *point = after_digits(digits, "");
	const char *first_item = after_digits(digits, ".");
	const unsigned dotted = count_groups(digits, end, '.');

	if (count_groups(digits, end, ','))
		*separator = ',';
	/* One dot is a decimal point, and three make an IP address. */
	else if (dotted == 2 || (dotted && first_item != end))
		*separator = '.';
	if (*separator || point == end || after_digits(point + 1, "") == end)
		return end;
	/* The commas join a list. */
	return first_item == point || after_digits(point + 1, "") == first_item ? first_item : NULL;
}

/* Reads the number that starts right at `text`. In a list, each comma ends one. */
static bool scan(const char *text, bool is_in_list, struct number *number)
{
	const char *after_minus = *text == '-' ? text + 1 : text_after(text, MINUS_SIGN);
	const char *digits = after_minus ? after_minus : text + (*text == '+');
	char plain[2 * MAX_DIGITS];
	char *plain_end = plain;
	char *stop = NULL;
	char separator = '\0';

	if (!is_digit(digits[*digits == '.']))
		return false;

	const char *end = delimit(digits, is_in_list ? "." : ".,", &separator);

	if (!end || end - digits > MAX_DIGITS)
		return false;
	for (const char *at = digits; at < end; at++)
		if (*at != separator)
			*plain_end++ = (char)(*at == ',' ? '.' : *at);
	/* strtod() tells how much of what follows is an exponent, or the rest of a hex number. */
	snprintf(plain_end, MAX_DIGITS, "%.*s", (int)strspn(end, HEX_OR_EXPONENT), end);
	number->value = strtod(plain, &stop) * (after_minus ? -1 : 1);
	number->start = text;
	number->end = end + (stop - plain_end);
	number->is_ambiguous =
		separator == ',' && number->end - after_digits(digits, "") == GROUP_LENGTH;
	return isfinite(number->value);
}

static int refuse_ambiguous(const struct number *number, struct error *error)
{
	const char *decimals = number->end - (GROUP_LENGTH - 1);
	const int whole = (int)(decimals - 1 - number->start);

	return refuse(error, "'%.*s,%.3s' could be %.*s%.3s or %.*s.%.3s", whole, number->start,
		      decimals, whole, number->start, decimals, whole, number->start, decimals);
}

/* Returns what the prefix of a unit such as "MiB" multiplies by, or 1 if it has none. */
static double factor_of(const char *unit)
{
	static const char *const bases[] = {"", "B", "b", "bit", "bps", "Hz", "W", "Wh"};
	static const char prefixes[] = "kMGT";
	const char *prefix = *unit ? strchr(prefixes, *unit == 'K' ? 'k' : *unit) : NULL;

	if (!prefix)
		return 1;

	const bool is_binary = unit[1] == 'i';
	const char *base = unit + 1 + is_binary;
	const size_t length = strspn(base, LETTERS);

	for (size_t i = 0; i < ARRAY_SIZE(bases); i++)
		if (strlen(bases[i]) == length && strncmp(base, bases[i], length) == 0)
			return pow(is_binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
	return 1;
}

static double with_prefix(const struct number *number)
{
	return number->value * factor_of(after_spaces(number->end));
}

/* Spares most words the slow strptime(). */
static bool may_start_date(const char *text)
{
	static const char names[] = "MonTueWedThuFriSatSunJanFebMarAprMayJunJulAugSepOctNovDec";
	const char *rest = text + strspn(text, DIGITS);

	if (rest > text && *rest != ' ')
		return *rest == '/';
	rest += rest > text;
	for (const char *name = names; *name; name += 3)
		if (strncasecmp(rest, name, 3) == 0)
			return true;
	return false;
}

/* Returns the end of a date that has slashes or a month's name, or NULL. */
static const char *after_date(const char *text)
{
	static const char *const forms[] = {
		"%a %b %d %T %Y", "%a %b %d %T %Z %Y", "%b %d, %Y", "%b %d %Y", "%b %d",
		"%d %b %Y %T %z", "%d/%b/%Y:%T %z",    "%d %b %Y",  "%d %b",	"%d/%m/%Y",
		"%d/%m/%y",	  "%m/%d/%Y",	       "%m/%d/%y",  "%Y/%m/%d",
	};

	for (size_t i = 0; i < ARRAY_SIZE(forms); i++) {
		struct tm date = {.tm_year = YEAR_1970};
		const char *end = strptime(text, forms[i], &date);

		if (end && !is_in_word(*end) && after_digits(end, ".:") == end && *end != '%' &&
		    date.tm_year >= YEAR_1970)
			return end;
	}
	return NULL;
}

/* Returns the end of a name such as "PM2.5", "fan-2" or "run/user/1000". */
static const char *after_name(const char *text)
{
	while (is_in_word(*text) || (is_one_of(*text, "-./") && is_in_word(text[1])))
		text++;
	return text;
}

/* Returns the end of a time, a numeric date, an address, or a name that starts with digits. */
static const char *after_stamp(const char *text)
{
	static const char joints[] = "-+.:/T";
	const char *end = after_digits(text + 1, joints);
	const size_t decimals = *end == ',' ? strspn(end + 1, DIGITS) : 0;

	/* Logs put a comma before a time's thousandths, and tables before the next column. */
	if (memchr(text, ':', (size_t)(end - text)) && decimals && decimals % 3 == 0 &&
	    end[1 + decimals] != '.')
		end = after_digits(end + 1, joints);
	if (*end == ' ' && is_one_of(end[1], "+-") && end[2] == '0' && strspn(end + 2, DIGITS) == 4)
		return after_digits(end + 2, ""); /* a time zone */
	return after_name(end);
}

/* Whether it only starts something longer, such as "12:30", "5f3a" or "1K-blocks". */
static bool is_part_of_more(const struct number *number)
{
	const char *rest = number->end + strspn(number->end, LETTERS);

	return is_digit(*rest) || (*rest == '-' && is_in_word(rest[1])) ||
	       (rest == number->end && is_one_of(*rest, ":+") && is_digit(rest[1]));
}

/* Whether only words lie between it and a colon, as in "Core 0:" and "GPU 1 (left) fan:". */
static bool is_in_label(const char *text, const struct number *number)
{
	const char *before = number->start;
	bool is_in_brackets = false;

	if (before > text && before[-1] == '/')
		return false;
	if (*number->end == ':')
		return true;
	while (before > text && is_one_of(before[-1], " \t"))
		before--;
	if ((before > text && is_one_of(before[-1], ":=")) ||
	    after_digits(number->start, "") != number->end)
		return false;
	for (const char *at = number->end; at - number->end < MAX_LABEL_LENGTH; at++) {
		if (*at == ':')
			return !is_in_brackets && at[1] != '/' &&
			       !(is_digit(at[-1]) && is_digit(at[1]));
		if (is_one_of(*at, "()"))
			is_in_brackets = *at == '(';
		else if (!is_in_word(*at) && !is_one_of(*at, " ]"))
			break;
	}
	return false;
}

/* Finds the next number that counts, from `at` on in `text`. */
static bool next_number(const char *text, const char *at, struct number *number)
{
	while (*at) {
		const char *date_end =
			is_in_word(*at) && may_start_date(at) ? after_date(at) : NULL;
		const bool is_in_list = at - text >= 2 && at[-1] == ',' && is_digit(at[-2]);

		if (date_end) {
			at = date_end;
		} else if (is_one_of(*at, ".-") && at[1] == *at) {
			/* Neither "copying...5" nor "----5" has a point or a sign. */
			at += strspn(at, *at == '.' ? "." : "-");
		} else if (!scan(at, is_in_list, number)) {
			at = is_digit(*at)     ? after_stamp(at)
			     : is_in_word(*at) ? after_name(at)
					       : at + 1;
		} else if (is_part_of_more(number)) {
			at = after_stamp(at);
		} else if (is_in_label(text, number)) {
			at = number->end;
		} else {
			return true;
		}
	}
	return false;
}

static bool find_percentage(const char *text, struct number *number)
{
	struct number next = *number;

	while (*after_spaces(next.end) != '%')
		if (!next_number(text, next.end, &next))
			return false;
	*number = next;
	return true;
}

/* Finds the 10 of "3/10", "3 / 10", "3 of 10" or "3MB/10MB". */
static bool find_whole(const struct number *part, struct number *whole)
{
	const char *joint = after_spaces(part->end);

	if (strncmp(joint, "of ", 3) == 0)
		return scan(after_spaces(joint + 3), false, whole) && whole->value > 0;
	if (factor_of(joint) > 1)
		joint = after_spaces(joint + strspn(joint, LETTERS));
	return *joint == '/' && scan(after_spaces(joint + 1), false, whole) && whole->value > 0 &&
	       *whole->end != '/';
}

int text_number_find(const char *text, enum number_scale scale, double *number, struct error *error)
{
	struct number found;
	struct number whole;

	if (!next_number(text, text, &found))
		return -ENOMSG;

	const bool is_share = scale == SCALE_PERCENT && !find_percentage(text, &found) &&
			      find_whole(&found, &whole);

	if (found.is_ambiguous || (is_share && whole.is_ambiguous))
		return refuse_ambiguous(found.is_ambiguous ? &found : &whole, error);
	if (!is_share)
		*number = scale == SCALE_PREFIXED ? with_prefix(&found) : found.value;
	else if (factor_of(after_spaces(found.end)) > 1)
		*number = 100 * (with_prefix(&found) / with_prefix(&whole));
	else /* In "3/10 MB", the unit is that of both. */
		*number = 100 * (found.value / whole.value);
	return isfinite(*number) ? 0 : -ENOMSG;
}

int amount_parse(const char *key, const char *text, struct amount *amount, struct error *error)
{
	/* Units, or else prefixes in the wrong case, with their decimal and binary spellings. */
	static const char *const doubtful[][3] = {{"K", "k", "K"},
						  {"m", "M", "M"},
						  {"mb", "M", "M"},
						  {"g", "G", "G"},
						  {"gb", "G", "G"}};
	struct number number;

	if (!scan(text, false, &number) || strpbrk(number.end, DIGITS) ||
	    !isfinite(with_prefix(&number)))
		return refuse(error, "%s: '%.40s' is not a number such as 75, -2.5 or 3M", key,
			      text);
	if (number.is_ambiguous && refuse_ambiguous(&number, error) < 0)
		return refuse(error, "%s: %s; write one of those", key, error->text);

	const char *unit = after_spaces(number.end);

	for (size_t i = 0; i < ARRAY_SIZE(doubtful); i++)
		if (strcmp(unit, doubtful[i][0]) == 0)
			return refuse(error, "%s: '%.40s' could be %g%s, %g%si or just %g", key,
				      text, number.value, doubtful[i][1], number.value,
				      doubtful[i][2], number.value);
	*amount = (struct amount){number.value, factor_of(unit), unit};
	return 0;
}
