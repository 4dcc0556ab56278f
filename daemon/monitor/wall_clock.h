/* Tells when local time jumps: as the clock is set, the machine wakes, or the time zone changes. */
#pragma once

#include <systemd/sd-event.h>

/* Set the first two members, and leave the others as zeros. */
struct wall_clock {
	void (*on_jump)(void *context);
	void *context;
	uint64_t offset; /* to add to clock_now(); it moves only at a jump */
	sd_event_source *timer;
};

/* Watches from now on, unless it does already. Returns 0 or a negative errno. */
int wall_clock_watch(struct wall_clock *clock);
