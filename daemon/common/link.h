/*
 * A service's connection to ledd, within its event loop. Nothing here waits. Requests are
 * answered in order, and those that are unanswered when the connection ends are never sent again.
 */
#pragma once

#include "daemon/common/loop.h"
#include "lib/client/client.h"
#include "util/document.h"

/*
 * It must not move. The owner fills in the members up to `pump`, zeroes the rest, and then calls
 * client_init() on `client`.
 */
struct link {
	void *context;
	/* For "ok", `result` is 0 and `data` its JSON or NULL. Else see client_receive(). */
	void (*on_answer)(void *context, int result, json_t *data, const char *message);
	const char *requester; /* without `on_answer`, the log names it for each failed request */
	/* A line of `subscribe`. Each connection's first one counts as following a reload. */
	void (*on_update)(void *context, json_t *update, bool has_reloaded);
	/* Is run at the end of each event, or NULL. Only this may free the link. */
	const struct pump *pump;

	struct client client;
	sd_event_source *socket; /* NULL while there is no connection */
	size_t unanswered;
	uint64_t owed_since; /* while it is busy: since when ledd has answered nothing */

	const char *subscription;
	bool is_up;	   /* ledd has answered the subscription on this connection */
	json_t *update;	   /* its newest line, perhaps from an earlier connection; or NULL */
	struct pump timer; /* for the next attempt, or for an answer that does not come */
	struct retry retry;
};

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
/* For loop_init(), with a link as context: repeats the last update, or NULL, as after a reload. */
int link_on_hang_up(sd_event_source *source, const struct signalfd_siginfo *info, void *context);

static inline bool link_is_open(const struct link *link)
{
	return link->socket != NULL;
}

static inline bool link_is_busy(const struct link *link)
{
	return link->unanswered > 0;
}
