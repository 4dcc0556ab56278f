/* Whether the buses can carry the frames. */
#pragma once

#include "config/config.h"

/* Adds a warning for each bus that cannot reach `fps` at 100 kHz when all its lights change. */
void bus_load_check(const struct config *config, struct diagnostics *warnings);
