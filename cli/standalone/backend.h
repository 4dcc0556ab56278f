/* The backend that works without ledd. */
#pragma once

#include "cli/common/backend.h"

extern const struct backend standalone_backend;

/*
 * Loads the configuration and -d, unless that is done, and makes this the app's backend, with a
 * `struct standalone` as its state. Opens no chip. Prints the files' faults, and fails on them.
 */
int standalone_start(struct app *app);
