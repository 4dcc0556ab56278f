/*
 * Runs one monitor: reads its source when due, and keeps its layer as the tracker wants it. Each
 * has a connection of its own while it shows something. Closing that ends the layer, and a request
 * that waits for a stuck bus holds up no other monitor.
 */
#pragma once

#include "daemon/common/link.h"
#include "daemon/monitor/tracker.h"
#include "daemon/monitor/wall_clock.h"
#include "machine/sampler.h"

/* What all followers share. It must outlive them. */
struct follower_host {
	const char *socket_path;
	bool simulated;
	const char *root;
	int ready_fd;			    /* for the samplers */
	void (*on_activity)(void *context); /* has to call follower_serve() on each */
	void *context;
	uint32_t fps;
	bool ledd_answers;
	struct wall_clock wall;
};

struct follower;

/* Returns NULL if memory or threads are short. */
struct follower *follower_new(const struct follower_host *host, const struct monitor *monitor);
/* Ends the layer. Takes NULL. */
void follower_free(struct follower *follower);
const char *follower_name(const struct follower *follower);
/* Whether the follower can go on as this monitor of reloaded files, with all that it knows. */
bool follower_suits(const struct follower *follower, const struct monitor *monitor);
/* Goes on as a monitor that suits it. */
void follower_move(struct follower *follower, const struct monitor *monitor);
/*
 * Keeps a follower that a reload has made from sending its first verdict, unless that differs from
 * the last of `old`, which had its name. `old` may be NULL.
 */
void follower_succeed(struct follower *follower, const struct follower *old);
/* Has a clock read at once. */
void follower_reread_clock(struct follower *follower);
/* Tells whether ledd's latest list has the whole layer. */
void follower_set_listed(struct follower *follower, bool is_listed);
/* Does all that is due. Returns when it has to be called again. */
uint64_t follower_serve(struct follower *follower, uint64_t now);
/* Sends the requests of `on-yes` or `on-no` on this link, if that verdict is new. */
void follower_announce(struct follower *follower, enum verdict verdict, struct link *link);
