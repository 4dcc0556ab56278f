/* The log of a device's faults: one line when each begins, and one when it ends. */
#pragma once

#include "output/picture.h"

/* Logs what has changed between two reports of the device `name`. */
void health_log(const char *name, const struct report *old, const struct report *report);
