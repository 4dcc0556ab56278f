#include "util/diagnostics.h"

#include "util/array.h"
#include "util/text.h"

#define MAX_LISTED 10000

static bool comes_after(const struct diagnostic *a, const struct diagnostic *b)
{
	const int by_file = strcmp(a->file, b->file);

	return by_file ? by_file > 0 : a->line > b->line;
}

void diagnostics_add(struct diagnostics *diagnostics, struct origin origin, const char *format, ...)
{
	struct error message;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message.text, sizeof(message.text), format, arguments);
	va_end(arguments);
	if (diagnostics->count++ >= MAX_LISTED)
		return;

	const struct diagnostic added = {strdup(origin.file), origin.line, strdup(message.text)};
	size_t place = diagnostics->listed;

	if (!added.file || !added.text || !array_add(diagnostics->list, diagnostics->listed)) {
		free(added.file);
		free(added.text);
		return;
	}
	text_sanitize(added.file);
	text_sanitize(added.text);
	for (; place > 0 && comes_after(&diagnostics->list[place - 1], &added); place--)
		diagnostics->list[place] = diagnostics->list[place - 1];
	diagnostics->list[place] = added;
}

struct error diagnostic_line(const struct diagnostic *diagnostic)
{
	struct error line;

	if (diagnostic->line)
		error_set(&line, "%s:%u: %s", diagnostic->file, diagnostic->line, diagnostic->text);
	else
		error_set(&line, "%s: %s", diagnostic->file, diagnostic->text);
	return line;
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
