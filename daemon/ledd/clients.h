/* ledd's connections: lines in, answers out, and no client ever waited for. */
#pragma once

#include "protocol/server.h"

#define MAX_CLIENTS 256

/* All connections. The owner fills in the first four members, and zeroes the rest. */
struct clients {
	struct server *server;
	void (*on_activity)(void *context);   /* has to call clients_serve() */
	void (*before_answer)(void *context); /* saves what the answer will promise */
	void *context;
	struct client *list;
	size_t count;
};

/* Takes one connection. Fails if that has to stay in the socket's queue. */
int clients_accept(struct clients *clients, int listening_fd);
/* Lets each client go as far as it can. Returns when one has to be looked at again, or NEVER. */
uint64_t clients_serve(struct clients *clients, uint64_t now);
/* Hangs up on all. Their frames stay, for `on-exit = hold`. */
void clients_close(struct clients *clients);
