/* A queue of bytes that grows as needed, and is read line by line. It starts as zeros. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

struct line_buffer {
	char *bytes;
	size_t start; /* of the bytes that are still queued */
	size_t end;
	size_t capacity;
};

static inline size_t line_buffer_length(const struct line_buffer *buffer)
{
	return buffer->end - buffer->start;
}

/* Returns the first queued byte's address. The queue must not be empty. */
static inline char *line_buffer_front(const struct line_buffer *buffer)
{
	return buffer->bytes + buffer->start;
}

/* Appends bytes. Returns false, with nothing appended, if memory runs out. */
bool line_buffer_put(struct line_buffer *buffer, const char *bytes, size_t length);
/* Appends up to `most` bytes with one read(), and returns its result, or -1 with ENOMEM. */
ssize_t line_buffer_read(struct line_buffer *buffer, int fd, size_t most);
/* Offers the queue to one send(), drops what went out, and returns its result. No SIGPIPE. */
ssize_t line_buffer_send(struct line_buffer *buffer, int fd, int flags);

/* Returns whether the first line has its newline yet, and sets its `length` without that. */
bool line_buffer_find(const struct line_buffer *buffer, size_t *length);
/*
 * Removes the first line, finished or not, and returns it with a NUL for its newline, or NULL if
 * the queue is empty. The line is valid until the next put, read, send or cut.
 */
char *line_buffer_take(struct line_buffer *buffer);
/* Keeps at most the first `length` bytes, and gives back memory if much of it is unused. */
void line_buffer_cut(struct line_buffer *buffer, size_t length);
/* Frees the memory, and leaves an empty buffer that can be used again. */
void line_buffer_free(struct line_buffer *buffer);
