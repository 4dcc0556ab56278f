/* The sections that `detect` prints for a chip: a configuration that works as it is. */
#pragma once

#include "cli/common/app.h"

/* Prints the [device] section of a chip at this place, and lights that cover all its channels. */
int starter_print(struct app *app, const struct chipctl_finding *finding, const char *bus);
