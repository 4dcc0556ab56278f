/* A service's command line, and the files that it names. */
#pragma once

#include "config/config.h"
#include "util/document.h"

struct options {
	const char *config; /* or NULL for the default, or the one that ledd has */
	const char *socket; /* or NULL for the usual places */
	const char *root;
	bool simulated;
};

struct program {
	const char *name;
	const char *help; /* ends with its own options; those of every service are added */
	/* If it fails, `error` is logged, unless that is still empty. */
	int (*serve)(const struct options *options, struct error *error);
	bool takes_sim;
	/*
	 * An option that makes it print what it sees instead, to help with writing the sections; or
	 * NULL. Such a program reads the machine, so it takes --sim and --root too.
	 */
	const char *trial_option;
	int (*trial)(const struct options *options, struct error *error);
};

/* Reads the command line, and runs what it asks for. Returns the exit status. */
int options_run(const struct program *program, int argc, char **argv);
/* Logs a line for each of the files' faults or warnings. */
void options_log_diagnostics(int level, const struct diagnostics *diagnostics);
/* Reads the files at `path`, or the default ones for NULL. Logs any faults, and returns NULL. */
struct config *options_load_config(const char *path);
/* Loads the files again. `update` is ledd's line of `subscribe config`, or NULL before any. */
struct config *options_reload_config(const struct options *options, const json_t *update);
