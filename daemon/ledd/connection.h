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

struct channel {
	int fd;
	struct buffer in;
	struct buffer out;
	size_t line_length; /* of the line that channel_peek() found, with its end */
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

void channel_receive(struct channel *channel);
/* Finds the next line, and finds it again until channel_consume(). */
enum line_kind channel_peek(struct channel *channel, char **line);
void channel_consume(struct channel *channel);

void channel_put(struct channel *channel, const char *bytes, size_t length);
/* Takes back all that was put since the backlog was this long. */
void channel_cut(struct channel *channel, size_t backlog);
void channel_flush(struct channel *channel);
size_t channel_backlog(const struct channel *channel);
void channel_close(struct channel *channel);
