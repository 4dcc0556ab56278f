/*
 * A service's event loop. It lasts as long as the process, and sd-event calls it SD_EVENT_DEFAULT.
 */
#pragma once

#include <systemd/sd-event.h>

#include "util/clock.h"
#include "util/error.h"

/*
 * SIGTERM and SIGINT go to `on_stop`, or end the loop if that is NULL. SIGHUP is left as it is if
 * `on_hang_up` is NULL. Threads that start later leave the signals to the loop.
 */
void loop_init(sd_event_signal_handler_t on_stop, sd_event_signal_handler_t on_hang_up,
	       void *context);
/* Runs the loop until it is told to end. */
int loop_run(struct error *error);
/* Logs a negative errno, and exits. So does whatever sets up the loop or a pump, if it fails. */
void loop_require(int result);

/* A function that the loop runs when it is due. It must not move. */
struct pump {
	void (*run)(void *context);
	void *context;
	sd_event_source *timer;
	uint64_t due; /* NEVER at first, and again once that time has come */
};

void pump_init(struct pump *pump, void (*run)(void *context), void *context);
/*
 * Also runs the pump whenever there is something to read, which is discarded. `fd` is what
 * eventfd() or inotify_init1() has just returned, and is returned in turn.
 */
int pump_listen(struct pump *pump, int fd);
void pump_set_due(struct pump *pump, uint64_t due);

/* Attempts that have failed in a row. It starts as zeros, and is cleared once one works. */
struct retry {
	uint64_t pause;
	struct error last;
};

/*
 * Logs why an attempt has failed, unless the last one failed alike. The pump runs again after a
 * pause that doubles from `first` to `longest`.
 */
void pump_retry(struct pump *pump, struct retry *retry, const char *why, uint64_t first,
		uint64_t longest);
