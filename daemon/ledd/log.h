#pragma once

#include <syslog.h>

#include "util/error.h"

/* A line on stderr. `level` is one of syslog's. */
void log_line(int level, const char *format, ...) PRINTF_LIKE(2);
