/* A connection to ledd within an sd-event loop. Nothing here waits for an answer. */
#pragma once

#include <systemd/sd-event.h>

#include "lib/client/client.h"

/* The owner calls client_init() and fills in the next four members. The link must not move. */
struct link {
	struct client client;
	sd_event *loop;
	/* Gets each line, with the result and the text of client_receive(). */
	void (*on_line)(void *context, int result, const char *text);
	/* Called once all that has come is handled, also if that has closed the link. */
	void (*on_activity)(void *context);
	void *context;
	sd_event_source *source;
};

static inline bool link_is_open(const struct link *link)
{
	return link->source != NULL;
}

/* Connects if need be, and sends a request. After a failure the link is closed. */
int link_send(struct link *link, const char *line, struct error *error);
void link_close(struct link *link);
