/* Lines on stderr for a program that must go on when nobody reads them. Any thread may log. */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/*
 * Writes `prefix` and the text as one line, or counts it as lost if that would block. The next line
 * that gets through is preceded by one with that count.
 */
void log_stream_line(const char *prefix, const char *format, ...) PRINTF_LIKE(2);
/* Whether lost lines are still to be reported, and stderr may take that. Makes no system call. */
bool log_stream_is_behind(void);
/* Reports lost lines if it can. */
void log_stream_catch_up(const char *prefix);
