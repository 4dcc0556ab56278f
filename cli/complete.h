/* Completion for the shells. */
#pragma once

#include <getopt.h>

#include "cli/common/app.h"

/* Prints each word that starts with `typed` and could come next on the line. Uses no bus. */
void complete(struct app *app, const struct option *options, const char *previous,
	      const char *typed);
