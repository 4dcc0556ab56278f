/* The event loop of a client of ledd. */
#pragma once

#include <systemd/sd-event.h>

/*
 * Makes a loop that SIGTERM and SIGINT end, and SIGHUP too if `on_hang_up` is NULL. Threads that
 * start later leave these signals to it. Returns 0 or a negative errno; the caller frees the loop.
 */
int loop_new(sd_event **loop, sd_event_signal_handler_t on_hang_up, void *context);
