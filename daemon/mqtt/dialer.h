/* Makes a call that may block for long, such as a name lookup, beside the event loop. */
#pragma once

#include <pthread.h>
#include <systemd/sd-event.h>

/* The owner fills in the first three members, and leaves the rest as zeros. It must not move. */
struct dialer {
	/* Runs in a thread, in which a system call that waits for 3 s fails with EINTR. */
	void (*dial)(void *context);
	/* Runs in the loop afterwards. */
	void (*on_done)(void *context);
	void *context;

	pthread_t thread;
	int done_fd;
	sd_event_source *done; /* NULL unless the thread runs */
};

/* Returns 0 or a negative errno. */
int dialer_start(struct dialer *dialer, sd_event *loop);
