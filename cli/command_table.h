/* The table of commands, and the help that is made from it. */
#pragma once

#include "cli/common/app.h"

struct command {
	const char *name;
	int (*run)(struct app *app);
	size_t min_arguments;
	size_t max_arguments;
	const char *arguments;
	const char *summary;
	const char *details;
	const char *example;
};

/* Every command, in the order of the help. The last row has a NULL name. */
extern const struct command commands[];

void print_help(FILE *to);
/* `argument` is the command's first, or NULL. */
void print_command_help(const struct command *command, const char *argument);
