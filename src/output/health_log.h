/* The log of a device's faults: one line when each begins, and one when it ends. */
#pragma once

#include "output/picture.h"

/* Writes one line. `level` is one of syslog's. */
typedef void log_function(int level, const char *format, ...) PRINTF_LIKE(2);

/* Logs what has changed between two reports of the device `name`. */
void health_log(log_function *log_line, const char *name, const struct report *old,
		const struct report *report);
