/*
 * From the universes to ledd. All targets that have a picture go in one frame, so what was
 * synchronised shows in one tick. The layer lasts as long as the connection, which is kept only
 * while there is something to show.
 */
#pragma once

#include <poll.h>

#include "cli/common/app.h"
#include "cli/sacn/arguments.h"
#include "cli/sacn/receiver.h"
#include "lib/client/client.h"

struct sacn_route {
	const struct sacn_mapping *mapping;
	const struct sacn_universe *universe;
	size_t width; /* in slots; 0 while ledd does not have the target, or it does not fit */
};

struct sacn_feed {
	struct app *app;
	struct sacn_route routes[SACN_MAX_MAPPINGS];
	size_t route_count;
	uint32_t priority;

	struct client frames;
	struct client queries;	  /* apart, so that no frame's error can pass for an answer */
	bool widths_stale;	  /* ledd has to be asked for the targets' widths again */
	bool failing;		  /* ledd is away, or lacks a target */
	struct error last_logged; /* so that a lasting fault is logged once */
	bool frame_is_due;	  /* set by the caller when a universe has changed */
};

/* Connects to ledd. Fails, with its message in the app, unless every target exists and fits. */
int sacn_feed_open(struct sacn_feed *feed, struct app *app, const struct sacn_arguments *arguments,
		   const struct sacn_receiver *receiver);
/* Reconnects if need be, and sends a frame that is due. Returns when to call again, or NEVER. */
uint64_t sacn_feed_advance(struct sacn_feed *feed, uint64_t now);
/* Returns what to poll. On POLLOUT call sacn_feed_advance(), and else sacn_feed_receive(). */
struct pollfd sacn_feed_pollfd(const struct sacn_feed *feed);
/* Reads and logs ledd's refusals of frames, and closes a connection that has broken. */
void sacn_feed_receive(struct sacn_feed *feed);
/* Closes the connection for frames, which ends their layer. */
void sacn_feed_close(struct sacn_feed *feed);
