/* ledd-monitor's command line, and the files that it names. */
#pragma once

#include "config/config.h"

struct options {
	const char *config; /* or NULL for ledd's */
	const char *socket; /* or NULL for the usual places */
	const char *root;
	bool simulated;
};

/* Reads the files at `path`, or the default ones for NULL. Logs any faults, and returns NULL. */
struct config *options_load_config(const char *path);
