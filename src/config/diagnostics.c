#include "config/diagnostics.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/text.h"

#define MOST_LISTED 10000

void faults_add(struct faults *faults, struct origin origin, const char *format, ...)
{
	struct error message;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message.text, sizeof(message.text), format, arguments);
	va_end(arguments);
	if (faults->count++ >= MOST_LISTED)
		return;

	struct fault *list = reallocarray(faults->list, faults->listed + 1, sizeof(*list));
	struct fault fault = {strdup(origin.file), origin.line, faults->count,
			      strdup(message.text)};

	if (list)
		faults->list = list;
	if (!list || !fault.file || !fault.text) {
		free(fault.file);
		free(fault.text);
		return;
	}
	text_sanitize(fault.file);
	text_sanitize(fault.text);
	list[faults->listed++] = fault;
}

static int compare(const void *first, const void *second)
{
	const struct fault *a = first;
	const struct fault *b = second;
	const int by_file = strcmp(a->file, b->file);

	if (by_file)
		return by_file;
	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return a->sequence < b->sequence ? -1 : 1;
}

void faults_sort(struct faults *faults)
{
	if (faults->listed)
		qsort(faults->list, faults->listed, sizeof(*faults->list), compare);
}

void fault_format(const struct fault *fault, struct error *line)
{
	if (fault->line)
		error_set(line, "%s:%u: %s", fault->file, fault->line, fault->text);
	else
		error_set(line, "%s: %s", fault->file, fault->text);
}

void faults_free(struct faults *faults)
{
	for (size_t i = 0; i < faults->listed; i++) {
		free(faults->list[i].file);
		free(faults->list[i].text);
	}
	free(faults->list);
	*faults = (struct faults){0};
}
