/* --show: prints the lines that name each key that is pressed, and each knob that is turned. */
#pragma once

#include "daemon/common/options.h"

/* Runs until SIGTERM or SIGINT. Returns 0 or a negative errno. */
int show_run(const struct options *options, struct error *error);
