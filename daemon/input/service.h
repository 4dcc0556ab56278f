/* ledd-input's event loop: it turns gestures into requests, and follows ledd's reloads. */
#pragma once

#include "daemon/common/options.h"

/* Runs until SIGTERM or SIGINT. Returns 0, -EINVAL for faults in the files, or another errno. */
int service_run(const struct options *options);
