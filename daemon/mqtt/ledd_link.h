/* The bridge's side of ledd's socket: it follows the lights, sends requests, and reconnects. */
#pragma once

#include <systemd/sd-event.h>

#include "daemon/mqtt/lights.h"

struct ledd_link_setup {
	const char *socket_path; /* NULL for the usual places; it must outlive the link */
	void *context;
	/* The lights may have changed, or ledd has come or gone. */
	void (*on_change)(void *context);
	/* ledd has answered a request with an error. */
	void (*on_refusal)(void *context, const char *why);
};

struct ledd_link;

/* Connects once the loop runs. Returns NULL if memory is short. */
struct ledd_link *ledd_link_new(sd_event *loop, const struct ledd_link_setup *setup);
void ledd_link_free(struct ledd_link *link);

/* Whether it is connected, and knows the lights as they are. */
bool ledd_link_is_up(const struct ledd_link *link);
/* Returns the lights as ledd last told of them, or NULL if it never has. */
const struct lights *ledd_link_lights(const struct ledd_link *link);
/* Whether a request still waits for its answer. */
bool ledd_link_is_busy(const struct ledd_link *link);
/* Queues a request on a link that is up. Fails only for lack of memory. */
int ledd_link_request(struct ledd_link *link, const char *line, struct error *error);
