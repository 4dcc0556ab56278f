#include "cli/common/number_input.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/text.h"

#define DIGITS "0123456789"
#define MINUS_SIGN "\u2212"
/* As much as a pipe holds, so that one read reaches the newest line. */
#define READ_SIZE 65536

static bool is_in_word(char c)
{
	return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Reads the number that starts right at `text`. Returns its end, or NULL if there is none. */
static const char *scan(const char *text, double *number)
{
	const char *after_minus = *text == '-' ? text + 1 : text_after(text, MINUS_SIGN);
	const char *start = after_minus ? after_minus : text + (*text == '+');
	const char *end = start + strspn(start, DIGITS);
	char copy[NUMBER_LINE_SIZE];

	if ((*end == '.' || (*end == ',' && end > start)) && is_digit(end[1]))
		end += 1 + strspn(end + 1, DIGITS);
	if (end == start)
		return NULL;
	if (*end == 'e' || *end == 'E') {
		const char *exponent = end + 1 + (end[1] == '-' || end[1] == '+');

		if (is_digit(*exponent))
			end = exponent + strspn(exponent, DIGITS);
	}
	snprintf(copy, sizeof(copy), "%.*s", (int)(end - start), start);

	char *comma = strchr(copy, ',');

	if (comma)
		*comma = '.';
	*number = strtod(copy, NULL) * (after_minus ? -1 : 1);
	return end;
}

bool number_input_parse(const char *text, double *number)
{
	const char *unit = scan(text, number);

	return unit && isfinite(*number) && !strpbrk(unit, DIGITS);
}

/* Finds the first number that is no part of a name such as "cpu0" or "fan-2". Returns its end. */
static const char *find_number(const char *line, double *number)
{
	for (const char *at = line; *at;) {
		const char *end = scan(at, number);

		if (end)
			return end;
		if (!is_in_word(*at)) {
			/* The last dot of "copying...5" is no decimal point. */
			at += *at == '.' ? strspn(at, ".") : 1;
			continue;
		}
		while (is_in_word(*at) || *at == '-')
			at++;
		at += strspn(at, ".");
	}
	return NULL;
}

/* Takes the line's percentage, or else its first number, which ends at `end`, as the N of N/M. */
static void prefer_share(const char *end, double *number)
{
	double other = *number;

	for (const char *at = end; at; at = find_number(at, &other)) {
		if (at[strspn(at, " ")] == '%') {
			*number = other;
			return;
		}
	}

	const char *after = *end == '/' ? scan(end + 1, &other) : NULL;

	/* A date has a second slash. */
	if (after && *after != '/' && other > 0)
		*number = 100 * *number / other;
}

static void end_line(struct number_input *input)
{
	struct error warning;

	input->line[input->length] = '\0';
	input->length = 0;

	const char *line = text_trim(input->line);
	const char *end = find_number(line, &input->newest);

	if (end) {
		if (!input->has_scale)
			prefer_share(end, &input->newest);
		input->is_fresh = true;
		return;
	}
	if (!*line || input->has_warned)
		return;
	input->has_warned = true;
	error_set(&warning, "there is no number in '%.40s'; such lines are skipped", line);
	fprintf(stderr, "ledctl: warning: %s\n", warning.text);
}

int number_input_read(struct number_input *input, struct error *error)
{
	char bytes[READ_SIZE];
	const ssize_t got = read(STDIN_FILENO, bytes, sizeof(bytes));

	if (got < 0 && errno != EINTR && errno != EAGAIN)
		return refuse(error, "cannot read the input: %s", strerror(errno));
	/* A progress display ends its lines with a carriage return. */
	for (ssize_t i = 0; i < got; i++) {
		if (bytes[i] == '\n' || bytes[i] == '\r')
			end_line(input);
		else if (input->length + 1 < sizeof(input->line))
			input->line[input->length++] = (char)(bytes[i] ? bytes[i] : ' ');
	}
	input->at_end = got == 0;
	if (input->at_end)
		end_line(input);
	return 0;
}
