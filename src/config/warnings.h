/* Lines that load, but may well be meant otherwise. */
#pragma once

#include "config/config.h"

/* Adds a warning for each, sorted by file and line. */
void warnings_collect(const struct config *config, struct diagnostics *warnings);
