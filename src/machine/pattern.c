#include "machine/pattern.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* regcomp() writes each repeat out, so repeats within repeats can take all memory. */
#define MAX_SIZE 1000
#define MAX_DEPTH 16

/* Returns the last character of a set such as "[^][:digit:]]", or of the text if it is open. */
static const char *end_of_set(const char *at)
{
	at += at[1] == '^';
	at += at[1] == ']';
	while (at[1] && *++at != ']') {
		const char closing[] = {at[1], ']', '\0'};
		const char *class_end = *at == '[' && at[1] && strchr(":.=", at[1])
						? strstr(at + 2, closing)
						: NULL;

		if (class_end)
			at = class_end + 1;
	}
	return at;
}

/* Returns how many copies the repeat at `*at` makes, and moves to its last character. */
static double count_copies(const char **at)
{
	double copies = **at == '+' ? 2 : 1;

	if (**at != '{')
		return copies;
	while ((*at)[1] && **at != '}') {
		copies = fmax(copies, (double)strtoul(*at + 1, NULL, 10) + 1);
		*at += 1 + strspn(*at + 1, "0123456789");
		*at -= !**at;
	}
	return copies;
}

static int check_escape(char c, struct error *error)
{
	if (!isalnum((unsigned char)c) || strchr("bBsSwW", c))
		return 0;
	return refuse(error, "match: a POSIX extended expression has no \\%c%s", c,
		      c == 'd' ? "; write [0-9]" : "");
}

static int check(const char *text, struct error *error)
{
	double sizes[MAX_DEPTH] = {0}; /* of each open group so far, with its repeats written out */
	double last = 0;	       /* of what a repeat would apply to */
	size_t depth = 0;

	for (const char *at = text; *at; at++) {
		if (strchr("*+?{", *at)) {
			last *= count_copies(&at) - 1;
			if (at[1] && strchr("*+?{", at[1]))
				return refuse(error,
					      "match: a repeat cannot follow a repeat, as "
					      "in '%.2s'",
					      at);
		} else if (*at == '(') {
			if (++depth == MAX_DEPTH)
				return refuse(error, "match: its brackets lie too deep");
			sizes[depth] = last = 0;
		} else if (*at == ')' && depth) {
			last = sizes[depth--] + 1;
		} else {
			last = 1;
			if (*at == '[')
				at = end_of_set(at);
			else if (*at == '\\' && at[1] && check_escape(*++at, error) < 0)
				return -EINVAL;
		}
		sizes[depth] += last;
		if (sizes[depth] > MAX_SIZE)
			return refuse(error, "match: it is too long, with its repeats written out");
	}
	return 0;
}

int pattern_compile(regex_t *regex, const char *text, struct error *error)
{
	char cause[80];

	if (check(text, error) < 0)
		return -EINVAL;

	const int code = regcomp(regex, text, REG_EXTENDED);

	if (code == 0)
		return 0;
	regerror(code, regex, cause, sizeof(cause));
	return refuse(error, "match: '%.60s' is no POSIX extended expression: %s", text, cause);
}
