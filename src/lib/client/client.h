/*
 * A connection to ledd, for any program. A request and an answer are one line each. A function
 * that fails returns a negative errno and sets `error`. A call that waits for too long gives
 * -ETIMEDOUT, and a connection that ledd has closed gives -ECONNRESET.
 */
#pragma once

#include <stdint.h>

#include "util/clock.h"
#include "util/error.h"
#include "util/line_buffer.h"

#define CLIENT_RETRY_INTERVAL (250 * MILLISECOND)
/* The messages that go with -ETIMEDOUT and -EPROTO. */
#define CLIENT_NO_ANSWER "ledd does not answer; look at its log, or restart it"
#define CLIENT_FOREIGN_ANSWER "the answer on the socket is not one of ledd's"

struct client {
	const char *path;      /* of the socket, or NULL to look in the usual places */
	bool simulated;	       /* look for the ledd of simulated chips */
	uint64_t patience;     /* how long a call waits; at first 10 s. Set it before connecting */
	int fd;		       /* for poll(); -1 while there is no connection */
	uint64_t next_attempt; /* the earliest time at which client_reconnect() tries */
	struct line_buffer in;
	struct line_buffer out;
};

/* Prepares a client that is not connected. `path` may be NULL, and is read at each connecting. */
void client_init(struct client *client, const char *path, bool simulated);
/* Drops any connection, and makes a new one. Fails with -ENOTCONN if no ledd listens. */
int client_connect(struct client *client, struct error *error);
/*
 * Calls client_connect(), at most once in CLIENT_RETRY_INTERVAL. Before `next_attempt` it returns
 * -EAGAIN, and changes neither the client nor `error`.
 */
int client_reconnect(struct client *client, uint64_t now, struct error *error);
/* Gives the connection of `from` to `to`, in place of its own. `from` can connect again. */
void client_move(struct client *to, struct client *from);
/* Drops the connection, with all that is unsent or unread. The client can connect again. */
void client_close(struct client *client);
/* Lifts the time limit, and lets the socket hold as few unread requests as the kernel allows. */
void client_begin_stream(const struct client *client);

/*
 * Sends a request, given without its newline, and waits until the socket has taken it. After a
 * failure, connect again.
 */
int client_send(struct client *client, const char *line, struct error *error);
/* Queues a request, and sends what the socket takes at once. Fails only for lack of memory. */
int client_post(struct client *client, const char *line, struct error *error);
/* Sends more of the queue without waiting. A broken connection shows at the next read. */
void client_flush(struct client *client);
/* Returns whether posted bytes are unsent; if so, call client_flush() on POLLOUT. */
bool client_is_sending(const struct client *client);

/* Reads once from the socket, which does not wait after POLLIN. */
int client_read(struct client *client, struct error *error);
/* Returns whether a whole answer has been read, so that client_receive() will not wait. */
bool client_has_answer(const struct client *client);
/*
 * Waits for one answer. For "ok", `text` is its JSON, or NULL if it has none. For "error", `text`
 * is the message, uncut, and the result is -EINVAL for bad input and else -EIO. Any other line
 * gives -EPROTO. `text` may be NULL, and what it is set to lasts until the next read.
 */
int client_receive(struct client *client, const char **text, struct error *error);
/* Sends a request with client_send(), and waits for its answer with client_receive(). */
int client_request(struct client *client, const char *line, const char **text, struct error *error);
