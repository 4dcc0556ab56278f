/* The runtime folder, where state is kept between commands. */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/* Returns a descriptor of the folder, or a negative errno: -ENOENT if there is none. */
int runtime_open(bool create, struct error *error);

enum runtime_other {
	RUNTIME_PRIVATE,   /* this user's, for when the system's cannot be written */
	RUNTIME_SUDO_USER, /* for root, the private one of the user who ran sudo */
	RUNTIME_SYSTEM,
	RUNTIME_OTHERS
};

/*
 * Returns a descriptor of another default folder, or -1 if that is missing, has the wrong owner, or
 * is the folder in use. With CHIPCTL_RUNTIME_DIR set there are no others.
 */
int runtime_open_other(enum runtime_other which, int used_fd);
