/* When to try a connection again, and the timers that wait for that. */
#pragma once

#include <systemd/sd-event.h>

#include "util/clock.h"
#include "util/error.h"

/* It starts as zeros, and is cleared again once a connection works. */
struct retry {
	uint64_t pause;
	struct error last;
};

/*
 * Logs why an attempt has failed, unless the last one failed alike. Returns the pause before the
 * next, which doubles from `first` to `longest`.
 */
uint64_t retry_fail(struct retry *retry, const char *why, uint64_t first, uint64_t longest);

/* Adds a timer that runs once, as soon as the loop does. Returns 0 or a negative errno. */
int timer_add(sd_event *loop, sd_event_source **timer, sd_event_time_handler_t run, void *context);
/* Makes a timer run once, after `wait`. */
void timer_start(sd_event_source *timer, uint64_t wait);
