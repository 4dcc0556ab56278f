/* ledd's end of one connection: requests in and answers out, as lines. Nothing here blocks. */
#pragma once

#include "util/line_buffer.h"

struct connection {
	int fd;
	struct line_buffer in;
	struct line_buffer out;
	size_t line_length; /* of the line that connection_peek() found, with its end */
	bool skipping;	    /* the rest of a line that was too long is still to come */
	bool at_end;	    /* nothing more will come in */
	bool deaf;	    /* nothing can go out */
};

enum line_kind {
	LINE_NONE,
	LINE_WHOLE,
	LINE_TOO_LONG,
	LINE_NOT_TEXT,
	LINE_UNFINISHED,
};

/* Reads what has arrived. Sets `at_end` when the peer has finished, or on failure. */
void connection_receive(struct connection *connection);
/*
 * Finds the next request. A LINE_WHOLE is put in `line`, and is found again until
 * connection_consume(). A faulty line is dropped, and reported once.
 */
enum line_kind connection_peek(struct connection *connection, char **line);
/* Drops the line that connection_peek() found. Its text lasts until connection_receive(). */
void connection_consume(struct connection *connection);

/* Queues bytes for connection_flush(). If memory runs out, sets `deaf` and `at_end`. */
void connection_put(struct connection *connection, const char *bytes, size_t length);
/* Sends as much of the queue as the socket takes. Sets `deaf` on failure. */
void connection_flush(struct connection *connection);
/* Returns how many bytes wait to be sent, which is 0 once the connection is deaf. */
size_t connection_backlog(const struct connection *connection);
void connection_close(struct connection *connection);
