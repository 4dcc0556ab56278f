/* ledd-monitor's event loop: it follows ledd's restarts and reloads, and serves the followers. */
#pragma once

#include "daemon/common/options.h"

/* Runs until SIGTERM or SIGINT. Returns 0 or a negative errno, and logs what went wrong. */
int service_run(const struct options *options);
