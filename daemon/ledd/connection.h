/* ledd's end of one connection: requests in and answers out, as lines. Nothing here blocks. */
#pragma once

#include "util/line_buffer.h"

struct connection {
	int fd;
	struct line_buffer in;
	struct line_buffer out;
	bool skipping; /* the rest of a line that was too long is still to come */
	bool at_end;   /* nothing more will come in */
	bool deaf;     /* nothing can go out, as after the peer has hung up */
};

/* Reads what has arrived. Sets `at_end` when the peer has finished, or on failure. */
void connection_receive(struct connection *connection);
/*
 * Returns the next line, which lasts until connection_receive(), or NULL. Sets `fault` to why it
 * must not be run, or to NULL.
 */
char *connection_take(struct connection *connection, const char **fault);

/* Queues text for connection_flush(). If memory runs out, sets `deaf` and `at_end`. */
void connection_put(struct connection *connection, const char *text);
/* Sends as much of the queue as the socket takes. Sets `deaf` on failure. */
void connection_flush(struct connection *connection);
/* Returns how many bytes wait to be sent, which is 0 once the connection is deaf. */
size_t connection_backlog(const struct connection *connection);
void connection_close(struct connection *connection);
