/*
 * From the universes to ledd. All targets that have a picture go in one frame, so what was
 * synchronised shows in one tick. The layer lasts as long as the connection, which is kept only
 * while there is something to show.
 */
#pragma once

#include <netinet/in.h>

#include "cli/common/app.h"
#include "cli/sacn/receiver.h"
#include "lib/client/client.h"

#define SACN_MAX_ROUTES 256

struct sacn_route {
	const char *target;
	const struct sacn_universe *universe;
	size_t first_slot; /* from 1 */
	size_t width;	   /* in slots; 0 while ledd does not have the target, or it does not fit */
};

struct sacn_feed {
	struct app *app;
	struct sacn_receiver *receiver; /* its changes are cleared as they are sent */
	struct sacn_route routes[SACN_MAX_ROUTES];
	size_t route_count;
	uint32_t priority; /* of the layer */

	struct client frames;
	uint64_t next_query;
	bool widths_stale;	  /* ledd has to be asked for the targets' widths again */
	bool failing;		  /* ledd is away, or lacks a target */
	struct error last_logged; /* so that a lasting fault is logged once */
};

/*
 * Reads --listen, and the app's words into a feed and its receiver, which has room for
 * SACN_MAX_ROUTES universes. Cuts the words up, and the routes point into them. Fails with -EINVAL.
 */
int sacn_arguments_read(struct app *app, struct sockaddr_in *address, struct sacn_feed *feed);
/* Connects to ledd. Fails, with its message in the app, unless every target exists and fits. */
int sacn_feed_connect(struct sacn_feed *feed);
/* Reconnects if need be, and sends a frame that is due. Returns when to call again, or NEVER. */
uint64_t sacn_feed_advance(struct sacn_feed *feed, uint64_t now);
/* Reads and logs ledd's refusals of frames, and closes a connection that has broken. */
void sacn_feed_receive(struct sacn_feed *feed);
