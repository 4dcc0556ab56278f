/* Where ledd's socket is, for both of its ends. */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#include "util/error.h"

#define SYSTEM_SOCKET_FOLDER "/run/ledd"
#define SYSTEM_SOCKET SYSTEM_SOCKET_FOLDER "/ledd.sock"

int socket_address(const char *path, struct sockaddr_un *address, struct error *error);
/* The socket in the runtime folder. Simulated chips have one of their own. */
int runtime_socket(bool simulated, bool create_folder, char *path, size_t size,
		   struct error *error);
