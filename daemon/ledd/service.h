/* The running daemon: one event loop that joins the server, the socket and the workers. */
#pragma once

#include "daemon/common/options.h"

/* Runs until SIGTERM or SIGINT. Logs a failure, and returns it as a negative errno. */
int service_run(const struct options *options);
