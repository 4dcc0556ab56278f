#pragma once

#include "cli/common/app.h"

int connect_to_devices(struct app *app);
/* The command line, as a request. */
int send_words(struct app *app, json_t **data);
/* Prints the answer, unless it failed or there is none, and releases it. Passes `result` on. */
int print_answer(const struct app *app, int result, json_t *data, void (*print)(const json_t *));
