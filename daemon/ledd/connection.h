/* The bytes of one connection, as lines. Nothing here blocks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct buffer {
	char *bytes;
	size_t start;
	size_t end;
	size_t capacity;
};

struct connection {
	int fd;
	struct buffer in;
	struct buffer out;
	size_t line_length; /* of the line that connection_peek() found, with its end */
	bool skipping;	    /* the rest of a line that was too long */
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

void connection_receive(struct connection *connection);
/* Finds the next line, and finds it again until connection_consume(). */
enum line_kind connection_peek(struct connection *connection, char **line);
void connection_consume(struct connection *connection);

void connection_put(struct connection *connection, const char *bytes, size_t length);
/* Takes back all that was put since the backlog was this long. */
void connection_cut(struct connection *connection, size_t backlog);
void connection_flush(struct connection *connection);
size_t connection_backlog(const struct connection *connection);
void connection_close(struct connection *connection);
