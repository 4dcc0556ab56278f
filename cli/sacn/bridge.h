/* `sacn`: passes E1.31 from the network to ledd, which thus stays off the network itself. */
#pragma once

#include "cli/common/app.h"

/* Runs the bridge until a signal ends it. Fails at the start on bad words, or without ledd. */
int command_sacn(struct app *app);
