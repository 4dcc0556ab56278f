/*
 * Runs one monitor: reads its source when due, and keeps its layer as the tracker wants it. Each
 * has a connection of its own while it shows something. Closing that ends the layer, and a request
 * that waits for a stuck bus holds up no other monitor.
 */
#pragma once

#include "daemon/common/link.h"
#include "daemon/common/options.h"
#include "daemon/monitor/tracker.h"
#include "daemon/monitor/wall_clock.h"
#include "machine/sampler.h"

/* What all followers share. It must outlive them. */
struct follower_host {
	const struct options *options;
	struct config *config;
	struct link updates; /* the subscription, and the requests of on-yes and on-no */
	struct pump pump;    /* calls follower_serve() on each */
	int ready_fd;	     /* for the samplers */
	struct wall_clock wall;
};

struct follower {
	struct follower_host *host;
	const struct monitor *monitor;
	struct sampler *sampler;
	struct tracker tracker;
	struct link link;
	struct display sent;
	uint64_t started_at; /* the scene of `sent` */
	char *line;	     /* that asks for `sent` at its start */
	bool is_listed;	     /* ledd's latest list has the whole layer */
	bool is_refused;     /* and the log has told of it */
	uint64_t restore_at; /* when a lost layer is asked for again, or NEVER */
	enum verdict announced;
	bool skips_first_verdict;
};

/* Returns NULL if memory or threads are short. */
struct follower *follower_new(struct follower_host *host, const struct monitor *monitor);
/* Ends the layer. */
void follower_free(struct follower *follower);
/*
 * Goes on, with all that it knows, as the monitor of its name in reloaded files. Returns false if
 * that follows something else.
 */
bool follower_reload(struct follower *follower, const struct monitor *monitor);
/* Does all that is due. Returns when it has to be called again. */
uint64_t follower_serve(struct follower *follower, uint64_t now);
/* Sends the requests of `on-yes` or `on-no`, if that verdict is new. */
void follower_announce(struct follower *follower, enum verdict verdict);

static inline const char *follower_name(const struct follower *follower)
{
	return follower->monitor->section->name;
}
