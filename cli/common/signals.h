/* Catching the signals that would end ledctl, so that it can leave the chips in order first. */
#pragma once

#include <poll.h>
#include <stdbool.h>
#include <stdint.h>

#include "util/error.h"

/* Catches SIGINT, SIGTERM, SIGPIPE and, unless it is ignored, SIGHUP. Fails with -EIO. */
int signals_catch(struct error *error);
/* Does the same with the signals in a list that ends with 0. */
int signals_catch_list(const int *list, struct error *error);
/* Waits for the time `until`, a signal, or `fd` unless that is -1. True if `fd` is readable. */
bool signals_wait(uint64_t until, int fd);
/* The same with up to three descriptors, as for poll(). Returns the signal that came, or 0. */
int signals_poll(uint64_t until, struct pollfd *waited, size_t count);
/* Returns the last signal taken, or 0. SIGUSR1 does not count, since it asks for no end. */
int signals_caught(void);
/* Ends the program by SIGINT if that was caught, so that a shell's loop ends on Ctrl-C too. */
void signals_pass_on_interrupt(void);
/* Ends the program by this signal, without a core file. Returns only in process 1. */
void signals_end_by(int number);
