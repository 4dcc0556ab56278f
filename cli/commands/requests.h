/* What the commands that are one request have in common. */
#pragma once

#include "cli/common/app.h"

/* Prints an answer, as JSON or with `print`, if `result` is 0. Releases it; returns `result`. */
int print_answer(const struct app *app, int result, json_t *data, void (*print)(const json_t *));
