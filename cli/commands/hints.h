/* Notes, for a person at a terminal, on why a change will not be seen. */
#pragma once

#include "cli/common/app.h"

/* Fails if the request would be refused, and else prints its notes if stderr is a terminal. */
int hints_check(struct app *app, const char *line);
/* Prints the notes for the app's command. Unless stderr is a terminal, it makes no request. */
void hints_before_change(struct app *app);
