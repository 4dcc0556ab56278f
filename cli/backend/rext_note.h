/* Tells somebody at a terminal, once after each boot, of resistors that nobody has named. */
#pragma once

#include "cli/common/app.h"

/* The app must have its backend. */
void rext_note_print(struct app *app);
