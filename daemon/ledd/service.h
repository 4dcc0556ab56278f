/* The running daemon: one event loop that joins the server, the socket and the workers. */
#pragma once

#include "protocol/request.h"

/* Runs until SIGTERM or SIGINT. `socket_path` may be NULL. */
enum exit_status service_run(const struct config_source *source, const char *socket_path);
