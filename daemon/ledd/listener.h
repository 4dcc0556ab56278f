/* The listening socket: systemd's, or one of our own. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

#include "util/error.h"

struct listener {
	int fd;
	int lock_fd; /* -1 unless the socket is ours to remove */
	char path[PATH_MAX];
	char folder[PATH_MAX];
	struct stat socket_status; /* as of binding */
};

/* `path` may be NULL. Fails if another ledd has the socket. Close the listener in any case. */
int listener_open(struct listener *listener, const char *path, bool simulated, struct error *error);
/* Whether the socket is our own, and nothing is at its path. */
bool listener_is_missing(const struct listener *listener);
/* Listens anew if the socket is missing, and returns whether `fd` has changed. */
bool listener_renew(struct listener *listener);
/* Removes the socket, unless another has taken its place. */
void listener_close(struct listener *listener);
