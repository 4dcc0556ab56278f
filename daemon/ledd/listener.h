/* The listening socket: systemd's, or one of our own. */
#pragma once

#include <limits.h>
#include <stdbool.h>

#include "util/error.h"

struct listener {
	int fd;
	int lock_fd; /* -1 unless the socket is ours to remove */
	char path[PATH_MAX];
};

/* `path` may be NULL. Fails, and touches nothing, if another ledd has the socket. */
int listener_open(struct listener *listener, const char *path, bool simulated, struct error *error);
void listener_close(struct listener *listener);
