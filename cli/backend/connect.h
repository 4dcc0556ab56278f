/*
 * The one choice between ledd and the chips themselves. Each function returns 0, or a negative
 * errno with its message in the app.
 */
#pragma once

#include "cli/standalone/backend.h"
#include "lib/client/client.h"

static inline bool app_has_ledd(const struct app *app)
{
	return app->backend != &standalone_backend;
}

/* Sets the app's backend: ledd if one runs and holds the device, and else the standalone one. */
int app_connect(struct app *app);
/* Calls app_connect(), and fails if no device is configured. */
int app_connect_to_devices(struct app *app);
/* Calls app_connect(), and finds the device that -d names, or the only one. Opens no chip. */
int app_device(struct app *app, struct chipctl_device **handle);
/* Calls app_device() for a command that writes registers. Fails while ledd holds the chip. */
int app_claim_device(struct app *app, struct chipctl_device **handle);
/* Opens the claimed device, and catches signals so that none cuts a write short. */
int app_open_device(struct app *app);
/*
 * For a command that only reads the files. Unless the options name a file, it sets them to the
 * file and the --sim of the ledd that runs, if one does. It cannot fail.
 */
void app_adopt_ledd_files(struct app *app);
/*
 * Checks the ledd on a new connection against -d, -c and --sim, and selects the device there.
 * If that ledd does not hold the device, it closes the client, or fails if ledd is insisted on.
 */
int app_check_ledd(struct app *app, struct client *client);
