#include "util/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/text.h"

struct error error_ignored;

__attribute__((format(printf, 3, 0))) static void store(struct error *error, size_t offset,
							const char *format, va_list arguments)
{
	char text[sizeof(error->text)];

	if (error == NO_MESSAGE)
		return;
	vsnprintf(text, sizeof(text), format, arguments);
	text_copy(error->text + offset, sizeof(error->text) - offset, text);
	text_sanitize(error->text);
}

void error_set(struct error *error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	store(error, 0, format, arguments);
	va_end(arguments);
}

void error_append(struct error *error, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	store(error, strlen(error->text), format, arguments);
	va_end(arguments);
}

int error_set_cause(struct error *error, int code, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	store(error, 0, format, arguments);
	va_end(arguments);
	error_append(error, ": %s", strerror(code));
	return code;
}
