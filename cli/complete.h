#pragma once

#include <getopt.h>

#include "cli/common/app.h"

/* Prints the words that could follow the app's and start with `typed`, one a line. Uses no bus. */
void complete(struct app *app, const struct option *options, const char *previous,
	      const char *typed);
