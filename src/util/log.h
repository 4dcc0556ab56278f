/* A service's log, for the journal or a terminal. */
#pragma once

#include <syslog.h>

#include "util/error.h"

/* A line on stderr, which never waits for a reader. `level` is one of syslog's. */
void log_line(int level, const char *format, ...) PRINTF_LIKE(2);
/* Says how many lines were lost, if any were and stderr has room again. */
void log_catch_up(void);
