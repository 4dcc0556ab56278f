/* The command line of a service that runs sections of ledd's files, and the files that it names. */
#pragma once

#include "config/config.h"

struct options {
	const char *config; /* or NULL for ledd's */
	const char *socket; /* or NULL for the usual places */
	const char *root;
	bool simulated;
};

struct program {
	const char *name;
	const char *help;
	int (*serve)(const struct options *options);
	/* An option that makes it print what it sees instead, to help with writing the sections. */
	const char *trial_option;
	int (*trial)(const struct options *options);
};

/* Reads the command line, and runs what it asks for. Returns the exit status. */
int options_run(const struct program *program, int argc, char **argv);
/* Reads the files at `path`, or the default ones for NULL. Logs any faults, and returns NULL. */
struct config *options_load_config(const char *path);
/* Returns the path to read at a reload. `ledd_config` is ledd's main file, or NULL if unknown. */
const char *options_config_path(const struct options *options, const char *ledd_config);
