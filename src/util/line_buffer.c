#include "util/line_buffer.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* One long line must not cost memory for good. */
#define KEPT_CAPACITY 65536

static void move_to_front(struct line_buffer *buffer)
{
	if (buffer->start == 0)
		return;
	memmove(buffer->bytes, line_buffer_front(buffer), line_buffer_length(buffer));
	buffer->end -= buffer->start;
	buffer->start = 0;
}

static bool resize(struct line_buffer *buffer, size_t capacity)
{
	char *bytes = realloc(buffer->bytes, capacity);

	if (!bytes)
		return false;
	buffer->bytes = bytes;
	buffer->capacity = capacity;
	return true;
}

/* One byte always stays free, for the NUL after an unfinished line. */
static bool make_room(struct line_buffer *buffer, size_t length)
{
	if (buffer->capacity - buffer->end <= length)
		move_to_front(buffer);
	return buffer->capacity - buffer->end > length ||
	       resize(buffer, buffer->capacity + buffer->end + length + 1);
}

bool line_buffer_put(struct line_buffer *buffer, const char *bytes, size_t length)
{
	if (!make_room(buffer, length))
		return false;
	memcpy(buffer->bytes + buffer->end, bytes, length);
	buffer->end += length;
	return true;
}

ssize_t line_buffer_read(struct line_buffer *buffer, int fd, size_t most)
{
	if (!make_room(buffer, most))
		return -1;

	const ssize_t got = read(fd, buffer->bytes + buffer->end, most);

	if (got > 0)
		buffer->end += (size_t)got;
	return got;
}

ssize_t line_buffer_send(struct line_buffer *buffer, int fd, int flags)
{
	const size_t length = line_buffer_length(buffer);
	const ssize_t sent =
		length ? send(fd, line_buffer_front(buffer), length, flags | MSG_NOSIGNAL) : 0;

	if (sent > 0) {
		buffer->start += (size_t)sent;
		line_buffer_cut(buffer, length);
	}
	return sent;
}

bool line_buffer_find(const struct line_buffer *buffer, size_t *length)
{
	*length = line_buffer_length(buffer);

	const char *newline = *length ? memchr(line_buffer_front(buffer), '\n', *length) : NULL;

	if (newline)
		*length = (size_t)(newline - buffer->bytes) - buffer->start;
	return newline != NULL;
}

char *line_buffer_take(struct line_buffer *buffer)
{
	size_t length = 0;
	const bool finished = line_buffer_find(buffer, &length);

	if (!finished && length == 0)
		return NULL;

	char *line = line_buffer_front(buffer);

	line[length] = '\0';
	buffer->start += length + finished;
	return line;
}

void line_buffer_cut(struct line_buffer *buffer, size_t length)
{
	if (length < line_buffer_length(buffer))
		buffer->end = buffer->start + length;
	if (buffer->capacity <= KEPT_CAPACITY || line_buffer_length(buffer) > buffer->capacity / 4)
		return;
	move_to_front(buffer);
	resize(buffer, buffer->end + 1);
}

void line_buffer_free(struct line_buffer *buffer)
{
	free(buffer->bytes);
	*buffer = (struct line_buffer){0};
}
