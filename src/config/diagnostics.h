/* Everything that is wrong with a set of files, collected in one run. */
#pragma once

#include <stddef.h>

#include "util/error.h"

struct origin {
	const char *file;
	unsigned line; /* 0 for the file as a whole */
};

struct fault {
	char *file;
	unsigned line;
	size_t sequence;
	char *text;
};

struct faults {
	struct fault *list;
	size_t listed;
	size_t count; /* more than `listed` if memory was short, or the file is no text at all */
};

void faults_add(struct faults *faults, struct origin origin, const char *format, ...)
	PRINTF_LIKE(3);
void faults_sort(struct faults *faults);
/* "file:line: text" */
void fault_format(const struct fault *fault, struct error *line);
void faults_free(struct faults *faults);
