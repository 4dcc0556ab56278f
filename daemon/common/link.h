/*
 * A service's connection to ledd, within its event loop. Nothing here waits. Requests are
 * answered in order, and those that are unanswered when the connection ends are never sent again.
 */
#pragma once

#include "daemon/common/loop.h"
#include "lib/client/client.h"
#include "util/document.h"

/* The last two callbacks may be NULL. Only `on_activity` may close the link and free it. */
struct link_setup {
	const char *socket_path; /* NULL for the usual places; it must outlive the link */
	bool simulated;
	void *context;
	/* For "ok", `result` is 0 and `data` its JSON or NULL. Else see client_receive(). */
	void (*on_answer)(void *context, int result, json_t *data, const char *message);
	/* A line of `subscribe`. Each connection's first one counts as following a reload. */
	void (*on_update)(void *context, json_t *update, bool has_reloaded);
	/* Ends each event of the link, also one that has closed it. */
	void (*on_activity)(void *context);
};

/* It must not move. Only link.c writes its members. */
struct link {
	struct link_setup setup;
	struct client client;
	sd_event_source *socket; /* NULL while there is no connection */
	size_t unanswered;

	const char *subscription;
	bool is_up;	   /* ledd has answered the subscription on this connection */
	json_t *update;	   /* its newest line, perhaps from an earlier connection; or NULL */
	struct pump timer; /* for the next attempt, or for an answer that does not come */
	struct retry retry;
};

void link_init(struct link *link, const struct link_setup *setup);

/*
 * Follows ledd with this `subscribe` request, which must outlive the link, in place of any before.
 * From now on the link connects by itself whenever it has to, and logs why it has failed. Such a
 * link must last as long as the loop.
 */
void link_subscribe(struct link *link, const char *request);
/*
 * Connects if need be, and sends a request that gets one answer. After a failure the link is
 * closed. -ENOTCONN means that no ledd listens.
 */
int link_request(struct link *link, const char *line, struct error *error);
/* Ends the connection, and so the layers that were to last until then. */
void link_close(struct link *link);

static inline bool link_is_open(const struct link *link)
{
	return link->socket != NULL;
}

static inline bool link_is_busy(const struct link *link)
{
	return link->unanswered > 0;
}
