/* Warnings of likely slips, and for a person at a terminal, why a change will not be seen. */
#pragma once

#include "cli/common/app.h"

/* Fails if the request would be refused, and else prints its warnings and notes. */
int hints_check(struct app *app, const char *line);
/* Prints those for the app's command. It makes no request where there can be none. */
void hints_before_change(struct app *app);
/* Prints a slip as a warning, if it is one as the command was typed. */
void hints_warn(const struct app *app, struct slip slip);
/* Returns true and a note, if stderr is a terminal and `stop` is about to find no such layer. */
bool hints_before_stop(struct app *app, struct error *note);
