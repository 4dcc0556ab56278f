/* A service's event loop. A function that fails returns a negative errno. */
#pragma once

#include <systemd/sd-event.h>

/*
 * Makes a loop for the caller to free, also after a failure. SIGTERM and SIGINT go to `on_stop`, or
 * end the loop if that is NULL. SIGHUP is left as it is if `on_hang_up` is NULL. Threads that start
 * later leave the signals to the loop.
 */
int loop_new(sd_event **loop, sd_event_signal_handler_t on_stop,
	     sd_event_signal_handler_t on_hang_up, void *context);

/* A function that does all of a service's pending work. The owner fills in the first two. */
struct pump {
	void (*run)(void *context);
	void *context;
	sd_event_source *timer; /* for the owner to release */
	uint64_t due;
};

/* Has the loop run the pump when it is due, and when a thread writes to `event_fd`, unless -1. */
int pump_attach(struct pump *pump, sd_event *loop, int event_fd);
/* Sets when the pump next runs by itself, which may be NEVER. */
void pump_set_due(struct pump *pump, uint64_t due);
