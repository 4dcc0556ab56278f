/* Where ledd's socket is, for both of its ends. */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#include "util/error.h"

#define SYSTEM_SOCKET_FOLDER "/run/ledd"
#define SYSTEM_SOCKET SYSTEM_SOCKET_FOLDER "/ledd.sock"

/* Fills in a Unix socket's address. Fails with -EINVAL if the path is empty or too long. */
int socket_address(const char *path, struct sockaddr_un *address, struct error *error);
/*
 * Writes the path of the socket in the runtime folder; simulated chips have one of their own.
 * Fails if that folder cannot be used.
 */
int runtime_socket(bool simulated, bool create_folder, char *path, size_t size,
		   struct error *error);
