/* The backend that works through ledd. Each function returns 0, or a negative errno. */
#pragma once

#include "cli/common/backend.h"

/* Becomes the app's backend once the app's `ledd` is connected. */
extern const struct backend remote_backend;

/* Sets the app's `device`, unless ledd has several and -d names none. */
int remote_find_device(struct app *app);
/* Sends a request, and parses the answer into `data` unless that is NULL. The caller frees it. */
int remote_ask(struct client *client, const char *line, json_t **data, struct error *error);
/* Sends the request `use`, which selects `device` or, for NULL, none, and describes ledd. */
int remote_use(struct client *client, const char *device, json_t **data, struct error *error);
/* Has ledd reread its files, and prints their faults. This must be the app's backend. */
int remote_reload(struct app *app);
