/*
 * The one choice between ledd and the chips themselves. Each function returns 0, or a negative
 * errno with its message in the app.
 */
#pragma once

#include "cli/standalone/backend.h"

static inline bool app_has_ledd(const struct app *app)
{
	return app->backend != &standalone_backend;
}

/* What a command has to reach before it can run. Each includes those above it. */
enum need {
	NEEDS_NOTHING,
	NEEDS_BACKEND, /* ledd if one runs and holds the device, and else the standalone one */
	NEEDS_DEVICES,
	NEEDS_ONE_DEVICE, /* that -d names, or the only one; this becomes the app's `device` */
	NEEDS_CHIP,	  /* to write its registers, so ledd must not hold it */
};

/* Does what is still to be done for the need. Opens no chip. */
int app_connect(struct app *app, enum need need);
/* Opens the device after NEEDS_CHIP, and catches signals so that none cuts a write short. */
int app_open_device(struct app *app);
/*
 * For a command that only reads the files. Unless the options name a file, it sets them to the
 * file and the --sim of the ledd that runs, if one does. It cannot fail.
 */
void app_adopt_ledd_files(struct app *app);
/*
 * Connects a new client to a ledd that suits -d, -c and --sim: -ENOTCONN if none runs.
 * If that ledd does not hold the device, it closes the client, or fails if ledd is insisted on.
 */
int app_reach_ledd(struct app *app, struct client *client);
/* Tells somebody at a terminal, once after each boot, of resistors that nobody has named. */
void rext_note_print(struct app *app);
