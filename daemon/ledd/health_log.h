/* The log of a device's faults: one line when each begins, and one when it ends. */
#pragma once

#include "output/runner.h"

void log_news(const char *name, const struct report *old, const struct report *news);
