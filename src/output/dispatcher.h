/* Hands each output's pictures to the queue of its bus, and brings the reports back. */
#pragma once

#include "output/output.h"

/* Start with `host` and `outputs`, and the rest zeroed. */
struct dispatcher {
	const struct bus_host *host;
	struct outputs *outputs;
	struct bus_queue **queues; /* a queue stays, and keeps its index */
	size_t queue_count;
};

/* Drops every queue, and leaves the chips as they are. No thread may be serving one. */
void dispatcher_detach_all(struct dispatcher *dispatcher);
/* Puts the device in its bus's queue, or gives one that is there its present settings. */
int dispatcher_attach(struct dispatcher *dispatcher, size_t device, uint64_t health_interval,
		      struct error *error);
/* Posts the pictures that can go. The queues then have to be served. */
void dispatcher_post(struct dispatcher *dispatcher);
/* Takes the device's report, for outputs_confirm(). False if there is no new one. */
bool dispatcher_collect(struct dispatcher *dispatcher, size_t device, struct report *report,
			uint64_t now);
/* Counts what removed devices may still draw. Returns whether the budget has to be shared anew. */
bool dispatcher_collect_retired(struct dispatcher *dispatcher);
/* Has every device closed in its queue's next turns. */
void dispatcher_stop(struct dispatcher *dispatcher);
