/* What one run of ledctl knows: its options, and the backend that takes it to the chips. */
#pragma once

#include <stdio.h>

#include "protocol/request.h"

struct options {
	const char *device;
	const char *config;
	const char *socket;
	bool insist_on_ledd;
	bool simulate;
	bool json;
	bool trace;
	bool yes;
	bool all;
	bool help;
	bool version;
	const char *output;
	const char *animate;
	const char *listen;
	unsigned listen_count;
};

/* How the program that `during` ran has ended. ledctl ends in the same way. */
struct program_end {
	bool has_ended;
	int status;
	int signal; /* or 0 */
};

struct app {
	struct options options;
	char **words; /* the command, and its arguments */
	size_t count;
	struct error error; /* empty if the failure has been printed */
	uint64_t patience;  /* with ledd, if the command has less than the usual; or 0 */
	bool found_fault;   /* makes the exit status 3 */
	bool is_completing; /* a shell asks for words, and no command runs */
	struct program_end program;
	const struct backend *backend; /* NULL until one is chosen */
	void *backend_state;
};

/*
 * Returns a request's line, made of `name` and the app's words from `first` on, or NULL if memory
 * runs out. The caller frees it.
 */
char *app_line(const struct app *app, const char *name, size_t first);
/* Returns the arguments before `end` as one target, for the caller to free, or NULL. */
char *app_target(const struct app *app, size_t end);
/* Has the backend run the request that app_line() makes of `name` and `first`. */
int app_request_words(struct app *app, const char *name, size_t first, json_t **data);
/* Returns `result`. If that is a failure, the handle's message becomes the app's. */
int app_blame(struct app *app, const struct chipctl_device *handle, int result);
/* Returns -EINVAL, with the message that the command needs -d to choose one device. */
int app_refuse_several(struct app *app);
/* Prints a transfer on stderr, for --trace. */
void app_trace(const char *line);
/* Whether a key says which chip a device is, unlike a setting. */
bool app_is_place_key(const char *key);
