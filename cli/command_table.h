/* The table of commands, and the help and the completion that are made from it. */
#pragma once

#include <getopt.h>

#include "cli/commands/commands.h"
#include "protocol/verbs.h"

/* As a command's first key, this makes every key its own. */
#define ANY_KEY ""

struct command {
	const char *name;
	int (*run)(struct app *app);
	enum need need;
	struct syntax syntax; /* whose `least` and `most` count all words but its own keys */
	const char *words;    /* for completion: what may come first */
	const char *keys[8];  /* its own, which app_key() gives */
	struct help help;
};

/* Finds a command by its place in the help. Returns false past the last. */
bool command_at(size_t index, struct command *command);
/* Refuses a name that is no command's. */
int command_find(const char *name, struct command *command, struct error *error);
/* Takes the command's own keys out of the app's words, counts the others, connects, and runs it. */
int command_run(const struct command *command, struct app *app);

void print_help(FILE *to);
/* Describes a command or an effect, or refuses the name. `argument` follows it, or is NULL. */
int print_help_on(const char *name, const char *argument, struct error *error);
/* Prints each word that starts with `typed` and could come next on the line. Uses no bus. */
void complete(struct app *app, const struct option *options, const char *previous,
	      const char *typed);
