/* The log of a program that must go on when nobody reads its stderr. Any thread may log. */
#pragma once

#include <stdbool.h>
#include <syslog.h>

#include "util/error.h"

/*
 * Writes a line, or counts it as lost if that would block. The next line that gets through is
 * preceded by one with that count. `level` is one of syslog's.
 */
void log_line(int level, const char *format, ...) PRINTF_LIKE(2);
/* Whether lost lines are still to be reported, and stderr may take that. Makes no system call. */
bool log_is_behind(void);
/* Says how many lines were lost, if any were and stderr has room again. */
void log_catch_up(void);
