/* `map`: lights each channel, asks what lit, and prints the [light] sections that say so. */
#pragma once

#include "cli/common/app.h"

int command_map(struct app *app);
