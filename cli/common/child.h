/* Runs another program so that it behaves as if ledctl were not in between. */
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

#include "util/error.h"

/* Starts as zeros but for `arguments`. */
struct child {
	char **arguments;
	int fd; /* readable when child_attend() has something to do */
	pid_t pid;
	bool has_ended;
	int status;	      /* as a shell gives it: 128 + `signal`, if there is one */
	int signal;	      /* that ended the program, or 0 */
	bool was_interrupted; /* that signal came to ledctl too, as with Ctrl-C */
	sigset_t received;    /* by ledctl */
	sigset_t old_mask;
};

/* From here on, signals that would end ledctl are kept for the program. Fails with -EIO. */
int child_prepare(struct child *child, struct error *error);
/*
 * Starts the program, unless a signal has come to end it already. One that cannot be run gets a
 * message on stderr, and the status 127 if it does not exist, or else 126.
 */
void child_start(struct child *child);
/* Passes signals on, and notes the program's end. Does not wait. */
void child_attend(struct child *child);
