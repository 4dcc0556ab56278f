/* What one run of ledctl knows: its options, and the backend that takes it to the chips. */
#pragma once

#include <stdio.h>

#include "cli/common/child.h"
#include "lib/client/client.h"
#include "protocol/request.h"
#include "util/text.h"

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
	const char *output;
	const char *animate;
	const char *listen;
};

/* The scene of `during` or `feed`, which shows for as long as ledctl runs. */
struct held_scene {
	char own_layer[NAME_SIZE]; /* a layer=NAME that no other run has; empty if one is given */
	char *request; /* that a new connection to ledd needs to show it again, or NULL */
	uint64_t since;
	bool has_warned;
};

#define MAX_OWN_KEYS 64

/* A KEY=VALUE that is for the command itself, and so is not among its words. */
struct own_key {
	char name[32];
	char *word; /* all of it */
};

struct app {
	struct options options;
	char **words; /* the command, its arguments and NULL */
	size_t count;
	struct own_key keys[MAX_OWN_KEYS];
	size_t key_count;
	struct error error; /* empty if the failure has been printed */
	uint64_t patience;  /* with ledd, if the command has less than the usual; or 0 */
	bool found_fault;   /* makes the exit status 3 */
	bool is_completing; /* a shell asks for words, and no command runs */
	struct held_scene held;
	struct child program; /* that `during` runs. ledctl ends in the same way as it has */
	/* For `config`, as in struct config_source, and what has come of it. */
	void (*change_settings)(void *app, struct chipctl_device *handle);
	int change_result;
	const struct backend *backend; /* NULL until one is chosen */
	struct client ledd;	       /* the remote backend's connection */
	struct standalone *standalone; /* the other backend's state */
	struct chipctl_device *device; /* see NEEDS_ONE_DEVICE */
};

/* Returns the value of one of the command's own keys, or NULL. */
const char *app_key(const struct app *app, const char *name);
/* Returns it as KEY=VALUE, or "". */
const char *app_key_word(const struct app *app, const char *name);
/*
 * Returns a request's line for the caller to free, or NULL if memory runs out. `start` is followed
 * by two lists of words, each of which ends with NULL or is NULL.
 */
char *line_of(const char *start, char *const *words, const char *const *more);
/* Writes the arguments as one target, or refuses one that is too long. */
int app_target(struct app *app, char target[MAX_REQUEST_LENGTH]);
/* Has the backend run a line, and frees that. NULL stands for a lack of memory. */
int app_request(struct app *app, char *line, json_t **data);
/* Runs `finish`, also after a failure in `result`. Returns the first failure, with its message. */
int app_finish(struct app *app, int result, int (*finish)(struct app *app));
/* Returns `result`. If that is a failure, the handle's message becomes the app's. */
int app_blame(struct app *app, const struct chipctl_device *handle, int result);
/* Prints a transfer on stderr, for --trace. */
void app_trace(const char *line);

/* For CLEANUP(). */
static inline void handle_free(struct chipctl_device **handle)
{
	chipctl_free(*handle);
}
