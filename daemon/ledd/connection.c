#include "daemon/ledd/connection.h"

#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/request.h"

#define READ_SIZE 2048
/* One long answer must not cost memory for good. */
#define KEPT_CAPACITY 65536

static bool make_room(struct buffer *buffer, size_t length)
{
	if (buffer->capacity - buffer->end >= length)
		return true;
	if (buffer->start > 0) {
		memmove(buffer->bytes, buffer->bytes + buffer->start, buffer->end - buffer->start);
		buffer->end -= buffer->start;
		buffer->start = 0;
	}
	if (buffer->capacity - buffer->end >= length)
		return true;

	const size_t capacity = buffer->capacity + buffer->end + length;
	char *bytes = realloc(buffer->bytes, capacity);

	if (bytes) {
		buffer->bytes = bytes;
		buffer->capacity = capacity;
	}
	return bytes != NULL;
}

void connection_receive(struct connection *connection)
{
	struct buffer *in = &connection->in;

	if (!make_room(in, READ_SIZE)) {
		connection->at_end = true;
		return;
	}

	const ssize_t got = read(connection->fd, in->bytes + in->end, READ_SIZE);

	if (got > 0)
		in->end += (size_t)got;
	else if (got == 0 || (errno != EAGAIN && errno != EINTR))
		connection->at_end = true;
}

static char *find_newline(const struct buffer *in)
{
	return in->end > in->start ? memchr(in->bytes + in->start, '\n', in->end - in->start)
				   : NULL;
}

enum line_kind connection_peek(struct connection *connection, char **line)
{
	struct buffer *in = &connection->in;

	if (connection->skipping) {
		const char *end = find_newline(in);

		in->start = end ? (size_t)(end + 1 - in->bytes) : in->end;
		connection->skipping = !end;
	}
	if (in->start == in->end)
		return LINE_NONE;
	*line = in->bytes + in->start;
	if (connection->line_length)
		return LINE_WHOLE;

	char *newline = find_newline(in);
	const size_t length = newline ? (size_t)(newline - *line) : in->end - in->start;

	if (!newline && !connection->at_end && length <= MAX_REQUEST_LENGTH)
		return LINE_NONE;
	connection->line_length = newline ? length + 1 : length;
	if (length > MAX_REQUEST_LENGTH) {
		connection->skipping = !newline;
		connection_consume(connection);
		return LINE_TOO_LONG;
	}
	if (!newline || memchr(*line, '\0', length)) {
		connection_consume(connection);
		return newline ? LINE_NOT_TEXT : LINE_UNFINISHED;
	}
	*newline = '\0';
	return LINE_WHOLE;
}

void connection_consume(struct connection *connection)
{
	connection->in.start += connection->line_length;
	connection->line_length = 0;
}

void connection_put(struct connection *connection, const char *bytes, size_t length)
{
	if (connection->deaf)
		return;
	if (!make_room(&connection->out, length)) {
		connection->deaf = connection->at_end = true;
		return;
	}
	memcpy(connection->out.bytes + connection->out.end, bytes, length);
	connection->out.end += length;
}

static void shrink(struct buffer *buffer)
{
	const size_t length = buffer->end - buffer->start;

	if (buffer->capacity <= KEPT_CAPACITY || length > buffer->capacity / 4)
		return;
	memmove(buffer->bytes, buffer->bytes + buffer->start, length);

	char *bytes = realloc(buffer->bytes, length + 1);

	*buffer = (struct buffer){bytes ? bytes : buffer->bytes, 0, length,
				  bytes ? length + 1 : buffer->capacity};
}

void connection_cut(struct connection *connection, size_t backlog)
{
	if (backlog < connection_backlog(connection))
		connection->out.end = connection->out.start + backlog;
	shrink(&connection->out);
}

size_t connection_backlog(const struct connection *connection)
{
	return connection->deaf ? 0 : connection->out.end - connection->out.start;
}

void connection_flush(struct connection *connection)
{
	struct buffer *out = &connection->out;

	if (connection_backlog(connection) == 0)
		return;

	const ssize_t sent = send(connection->fd, out->bytes + out->start, out->end - out->start,
				  MSG_NOSIGNAL | MSG_DONTWAIT);

	if (sent >= 0)
		out->start += (size_t)sent;
	else if (errno != EAGAIN && errno != EINTR)
		connection->deaf = true;
	shrink(out);
}

void connection_close(struct connection *connection)
{
	close(connection->fd);
	free(connection->in.bytes);
	free(connection->out.bytes);
}
