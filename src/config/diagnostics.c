#include "config/diagnostics.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/array.h"
#include "util/text.h"

#define MAX_LISTED 10000

void diagnostics_add(struct diagnostics *diagnostics, struct origin origin, const char *format, ...)
{
	struct error message;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message.text, sizeof(message.text), format, arguments);
	va_end(arguments);
	if (diagnostics->count++ >= MAX_LISTED)
		return;

	const struct diagnostic diagnostic = {strdup(origin.file), origin.line, diagnostics->count,
					      strdup(message.text)};
	struct diagnostic *added = diagnostic.file && diagnostic.text
					   ? array_add(diagnostics->list, diagnostics->listed)
					   : NULL;

	if (!added) {
		free(diagnostic.file);
		free(diagnostic.text);
		return;
	}
	text_sanitize(diagnostic.file);
	text_sanitize(diagnostic.text);
	*added = diagnostic;
}

static int compare(const void *first, const void *second)
{
	const struct diagnostic *a = first;
	const struct diagnostic *b = second;
	const int by_file = strcmp(a->file, b->file);

	if (by_file)
		return by_file;
	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return a->sequence < b->sequence ? -1 : 1;
}

void diagnostics_sort(struct diagnostics *diagnostics)
{
	if (diagnostics->listed)
		qsort(diagnostics->list, diagnostics->listed, sizeof(*diagnostics->list), compare);
}

void diagnostic_format(const struct diagnostic *diagnostic, struct error *line)
{
	if (diagnostic->line)
		error_set(line, "%s:%u: %s", diagnostic->file, diagnostic->line, diagnostic->text);
	else
		error_set(line, "%s: %s", diagnostic->file, diagnostic->text);
}

void diagnostics_free(struct diagnostics *diagnostics)
{
	for (size_t i = 0; i < diagnostics->listed; i++) {
		free(diagnostics->list[i].file);
		free(diagnostics->list[i].text);
	}
	free(diagnostics->list);
	*diagnostics = (struct diagnostics){0};
}
