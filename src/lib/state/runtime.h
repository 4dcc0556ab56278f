/* The runtime folder, where state is kept between commands. */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/* Returns a descriptor of the folder, or a negative errno: -ENOENT if there is none. */
int runtime_open(bool create, struct error *error);
