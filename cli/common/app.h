/* What one run of ledctl knows: its options, and its way to the chips. */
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
	const char *listen;
	unsigned listen_count;
};

/* A connection to ledd. */
struct link {
	int fd; /* -1 if there is none */
	char *received;
	size_t capacity;
	size_t start; /* of what has not been taken yet */
	size_t end;
	const char *message; /* of the last error, whole; valid until the next answer */
};

struct app {
	struct options options;
	char **words; /* the command, and its arguments */
	size_t count;
	struct error error; /* empty if the failure has been printed */
	bool found_fault;

	struct link link;
	struct chipctl_device *mirror; /* of a device that ledd holds; never opened */

	/* Without ledd, ledctl runs a show of its own. */
	struct show *show;
	struct session session;
	struct device_runner *runners;
	int signal_fd;
	int caught_signal;
};

/* Chooses between ledd and the chips themselves. */
int app_connect(struct app *app);
/* Sends ledd the request `use`. `device` may be NULL. */
int app_use(struct app *app, const char *device, json_t **data);
/* Loads the configuration and -d into a show of our own, and opens no chip yet. */
int app_load(struct app *app);
int app_need_devices(struct app *app);
/* The device that -d names, or the only one, not yet open. With ledd, it is a copy of ledd's. */
int app_device(struct app *app, struct chipctl_device **handle);
/* The same for a command that changes registers, which is refused while ledd holds the chip. */
int app_own_device(struct app *app, struct chipctl_device **handle);
int app_refuse_ledd(struct app *app);
/* The index of that device in our own show. */
size_t app_device_index(const struct app *app);
/* Gives the first failure. */
int app_close(struct app *app, int result);

static inline bool app_has_ledd(const struct app *app)
{
	return app->link.fd >= 0;
}

/* A request's line from `name` and the arguments from `first` on. The caller frees it. */
char *app_line(const struct app *app, const char *name, size_t first);
/* Runs a request wherever it has to run. `data` may be NULL. */
int app_request(struct app *app, const char *line, json_t **data);
/* Passes on a failure of the library with its message. */
int app_blame(struct app *app, const struct chipctl_device *handle, int result);
void print_diagnostics(const struct diagnostics *diagnostics);
void app_trace(const char *line);
