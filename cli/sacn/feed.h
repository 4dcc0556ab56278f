/*
 * From the universes to ledd. All targets that have a source go in one frame, so what was
 * synchronised shows in one tick. The layer lasts as long as the connection, which is kept only
 * while there is something to show.
 */
#pragma once

#include <poll.h>

#include "cli/common/app.h"
#include "cli/sacn/arguments.h"
#include "cli/sacn/receiver.h"

struct sacn_route {
	const struct sacn_mapping *mapping;
	const struct sacn_universe *universe;
	size_t width; /* in slots; 0 while ledd does not have the target, or it does not fit */
};

struct sacn_feed {
	struct app *app;
	struct sacn_route routes[SACN_MAX_MAPPINGS];
	size_t route_count;

	struct link link;
	bool widths_in_doubt;
	uint64_t next_attempt;
	bool in_trouble;	/* ledd is away, or lacks a target */
	struct error complaint; /* the last one logged */

	bool frame_is_due;
	size_t sent;
	size_t length;
	char line[MAX_REQUEST_LENGTH];
};

/* Fails unless ledd answers and every target fits. */
int sacn_feed_open(struct sacn_feed *feed, struct app *app, const struct sacn_arguments *arguments,
		   const struct sacn_receiver *receiver);
/* Sends the newest picture if it is due, reconnecting first. Gives when to call again, or NEVER. */
uint64_t sacn_feed_advance(struct sacn_feed *feed, uint64_t now);
/* What to wait for, and what to do if that is readable. */
struct pollfd sacn_feed_pollfd(const struct sacn_feed *feed);
void sacn_feed_listen(struct sacn_feed *feed);
void sacn_feed_close(struct sacn_feed *feed);
