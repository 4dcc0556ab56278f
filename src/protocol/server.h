/*
 * Joins a show to its chips and its clients: pictures out, reports in, replies and reloads. ledd,
 * ledctl without ledd and the fault simulation all run this. The program serves the dispatcher's
 * queues, in threads or in line, and carries the lines and answers.
 */
#pragma once

#include "output/dispatcher.h"
#include "protocol/subscription.h"
#include "protocol/watch.h"

/* What a server needs from its program. */
struct server_host {
	struct bus_host buses;
	enum offload_policy offload;
	/* Told of each report before it replaces the old one. */
	void (*on_report)(void *context, size_t device, const struct report *old,
			  const struct report *report);
	/* For `reload`: reads the files, and passes them to server_reload(). Only for a socket. */
	int (*reload)(void *context, struct diagnostics *diagnostics, struct error *error);
};

struct server_client {
	struct server_client *next;
	struct session session;
	struct answer answer;		/* to its last request */
	struct diagnostics diagnostics; /* that go with the answer */
	bool waiting;			/* for the chips to confirm the answer */
	uint64_t deadline;
	bool watching;
	uint64_t watched; /* the change that it was last sent */
	struct subscription subscription;
};

struct server {
	const struct server_host *host;
	void *context; /* for the host's functions */
	struct show *show;
	struct dispatcher dispatcher;
	struct server_client *clients;
	struct watch_updates updates;
	uint64_t jobs_ended;
	uint64_t reloads;
	uint64_t health_changes;
};

/* Makes the show, with no device attached yet. Takes over the configuration, also on failure. */
int server_open(struct server *server, const struct server_host *host, void *context,
		struct config *config, uint64_t now, struct error *error);
/* Frees all, with no further transfer. No thread may still serve a queue. */
void server_close(struct server *server);
/* Attaches every device, to be supervised. */
int server_attach_all(struct server *server, struct error *error);
/* Goes on with this configuration, which it takes over. Layers and clients follow their devices. */
int server_reload(struct server *server, struct config *config, uint64_t now, struct error *error);
/* Takes the reports that have come from the chips. */
void server_collect(struct server *server, uint64_t now);

void server_join(struct server *server, struct server_client *client);
/* The client's frames stay until their timeout, if they have one. */
void server_leave(struct server *server, struct server_client *client, uint64_t now);
/* Whether the line has to wait for a tick, or for another client's job. */
bool server_holds_back(const struct server *server, const struct server_client *client,
		       const char *line);
/* Runs the line, cutting it up in place. The client's answer is final unless it is `waiting`. */
void server_run(struct server *server, struct server_client *client, char *line, uint64_t now);
/* Returns whether the answer that the client was waiting for is final now. */
bool server_settle(struct server *server, struct server_client *client, uint64_t now);
/* Counts the changes that a subscriber may have to hear of. */
uint64_t server_changes(const struct server *server);
