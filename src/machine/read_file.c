/* The source `file`: whether it exists, or the first number in it. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "machine/readers.h"
#include "util/text.h"
#include "util/textfile.h"

#define MAX_READ 4096
#define DIGITS "0123456789"

static bool is_in_word(char c)
{
	return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/* Digits that go on from a word, as in "sda1", count only if the text has no others. */
static char *find_digits(char *text)
{
	for (char *c = text; *c; c++)
		if (is_digit(*c) && (c == text || !is_in_word(c[-1])))
			return c;
	return strpbrk(text, DIGITS);
}

/* "21,5" has a decimal comma. "1,234" and "1,2,3" do not. */
static bool is_decimal_comma(const char *c)
{
	const size_t decimals = *c == ',' ? strspn(c + 1, DIGITS) : 0;

	return (decimals == 1 || decimals == 2) && c[1 + decimals] != ',' && c[1 + decimals] != '.';
}

static bool parse_first_number(char *text, double *number)
{
	char *start = find_digits(text);

	if (!start)
		return false;

	char *end = start + strspn(start, DIGITS);

	if (is_decimal_comma(end))
		*end = '.';
	for (const char *lead = ".-"; *lead; lead++)
		if (start > text && start[-1] == *lead &&
		    (start - 1 == text || !(is_in_word(start[-2]) || start[-2] == *lead)))
			start--;
	*number = strtod(start, NULL);
	return isfinite(*number);
}

static int read_number(struct probe *probe, const char *path, struct reading *reading)
{
	char bytes[MAX_READ + 1];
	char *text = NULL;
	int length = probe_open(probe, path, &reading->error);

	if (length == 0)
		length = probe_text(probe, 0, bytes, sizeof(bytes), &reading->error);
	/* It may be replaced by renaming, so it is opened for each reading. */
	probe_close(probe);
	if (length == -ENODATA)
		error_set(&reading->error, "%s is empty", path);
	if (length < 0)
		return length;

	const bool has_number =
		textfile_decode(bytes, (size_t)length, &text, &reading->error) >= 0 &&
		parse_first_number(text, &reading->number);

	free(text);
	return has_number ? 0 : fail(&reading->error, EIO, "%s holds no number", path);
}

int file_read(struct probe *probe, struct reading *reading)
{
	char path[PATH_MAX];
	struct stat status;

	probe_path(probe, path, "%s", probe->source.argument);
	reading->yes = stat(path, &status) == 0;

	const int code = errno;

	if (!reading->yes && code != ENOENT && code != ENOTDIR)
		return fail(&reading->error, EIO, "cannot reach %s: %s", path, strerror(code));
	if (probe->source.wanted == GIVES_YES)
		return 0;
	if (!reading->yes)
		return fail(&reading->error, ENOENT, "there is no file %s", path);
	/* Opening a FIFO or a device would disturb whoever else uses it. */
	if (!S_ISREG(status.st_mode))
		return fail(&reading->error, EIO, "%s is not a plain file", path);
	return read_number(probe, path, reading);
}
