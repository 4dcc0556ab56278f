/* Everything that is wrong with a set of files, collected in one run. */
#pragma once

#include <stddef.h>

#include "util/error.h"

struct origin {
	const char *file;
	unsigned line; /* 0 for the file as a whole */
};

struct diagnostic {
	char *file;
	unsigned line;
	char *text;
};

struct diagnostics {
	struct diagnostic *list; /* sorted by file, then by line */
	size_t listed;
	size_t count; /* more than `listed` if there are very many, or memory was short */
};

void diagnostics_add(struct diagnostics *diagnostics, struct origin origin, const char *format, ...)
	PRINTF_LIKE(3);
/* Returns a diagnostic as "file:line: text". */
struct error diagnostic_line(const struct diagnostic *diagnostic);
void diagnostics_free(struct diagnostics *diagnostics);
