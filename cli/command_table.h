/* The table of commands, and the help that is made from it. */
#pragma once

#include "cli/common/app.h"
#include "protocol/verbs.h"

struct command {
	const char *name;
	int (*run)(struct app *app);
	struct syntax syntax; /* whose `least` and `most` count all the words after the name */
	const char *words;    /* for completion: what may come first, and keys of its own */
	struct help help;
};

/* Finds a command by its place in the help: the verbs, and then ledctl's own. False past the last.
 */
bool command_at(size_t index, struct command *command);
/* Refuses a name that is no command's. */
int command_find(const char *name, struct command *command, struct error *error);

void print_help(FILE *to);
/* `argument` is the command's first, or NULL. */
void print_command_help(const struct command *command, const char *argument);
