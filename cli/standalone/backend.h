/* The backend that works without ledd. Each function returns 0, or a negative errno. */
#pragma once

#include "cli/common/backend.h"

extern const struct backend standalone_backend;

/*
 * Loads the configuration and -d, unless that is done, and makes this the app's backend. Sets the
 * app's `device` if it can. Opens no chip. Prints the files' faults, and fails on them.
 */
int standalone_start(struct app *app);
/* Fails if no device is configured. */
int standalone_need_devices(struct app *app);
/* Opens one device, and prints the library's warning if there is one. */
int standalone_open(struct app *app, struct chipctl_device *handle);
/* Brings the chips' health up to date for the request `status`. */
int standalone_check_health(struct app *app);
/* Sends the device its remembered light anew, with its present settings and within the budget. */
int standalone_refresh(struct app *app);
/* Does the same, and ends the device's standby. */
int standalone_wake(struct app *app);
/* Fails if the device's `pins`, fully on, would exceed the budget. */
int standalone_check_budget(struct app *app, uint64_t pins);
