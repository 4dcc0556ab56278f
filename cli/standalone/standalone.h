/* Without ledd: ledctl drives the chips itself, and takes only those that a command touches. */
#pragma once

#include "cli/common/app.h"

/* Lays the remembered light beneath the new show. */
int local_prepare(struct app *app);
int local_open(struct app *app, size_t index);
/* Runs a request to its end, which may keep ledctl in the foreground. */
int local_request(struct app *app, const char *line, json_t **data);

/* Sends one device its remembered light anew, within the budget. */
int local_refresh(struct app *app, size_t index);
/* Brings back what was there, on the chips that still answer. Passes an earlier failure on. */
int local_restore(struct app *app, int result);

/* From here on, SIGINT, SIGTERM and SIGHUP set `caught_signal` instead of ending the program. */
int local_catch_signals(struct app *app);
/* Waits for that time, a signal, or `fd` unless it is -1. True if `fd` is readable. */
bool local_wait(struct app *app, uint64_t until, int fd);
/* Ticks if that is due, and brings the picture to the chips. */
int local_advance(struct app *app);
/* Makes what is showing the light that later commands build on. */
int local_keep(struct app *app);
int local_close(struct app *app, int result);
