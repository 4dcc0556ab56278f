/* The backend that works through ledd. Each function returns 0, or a negative errno. */
#pragma once

#include "cli/common/backend.h"
#include "lib/client/client.h"

/* Makes this the app's backend, and takes over the client's connection. */
int remote_start(struct app *app, struct client *client);
/* Sends a request, and parses the answer into `data` unless that is NULL. The caller frees it. */
int remote_ask(struct client *client, const char *line, json_t **data, struct error *error);
/* Sends the request `use`, which selects `device` or, for NULL, none, and describes ledd. */
int remote_use(struct client *client, const char *device, json_t **data, struct error *error);
/* Has ledd reread its files, and prints their faults. This must be the app's backend. */
int remote_reload(struct app *app);
