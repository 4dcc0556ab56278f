#include "daemon/ledd/connection.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "protocol/request.h"

#define READ_SIZE 2048

void connection_receive(struct connection *connection)
{
	const ssize_t got = line_buffer_read(&connection->in, connection->fd, READ_SIZE);

	if (got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR))
		connection->at_end = true;
}

enum line_kind connection_peek(struct connection *connection, char **line)
{
	struct line_buffer *in = &connection->in;
	size_t length = 0;

	if (connection->skipping) {
		connection->skipping = !line_buffer_find(in, &length);
		line_buffer_take(in);
	}
	if (line_buffer_length(in) == 0)
		return LINE_NONE;
	*line = line_buffer_front(in);
	if (connection->line_length)
		return LINE_WHOLE;

	const bool finished = line_buffer_find(in, &length);

	if (length > MAX_REQUEST_LENGTH) {
		connection->skipping = !finished;
		line_buffer_take(in);
		return LINE_TOO_LONG;
	}
	if (!finished && !connection->at_end)
		return LINE_NONE;
	if (!finished || memchr(*line, '\0', length)) {
		line_buffer_take(in);
		return finished ? LINE_NOT_TEXT : LINE_UNFINISHED;
	}
	(*line)[length] = '\0';
	connection->line_length = length + 1;
	return LINE_WHOLE;
}

void connection_consume(struct connection *connection)
{
	line_buffer_drop(&connection->in, connection->line_length);
	connection->line_length = 0;
}

void connection_put(struct connection *connection, const char *bytes, size_t length)
{
	if (!connection->deaf && !line_buffer_put(&connection->out, bytes, length))
		connection->deaf = connection->at_end = true;
}

size_t connection_backlog(const struct connection *connection)
{
	return connection->deaf ? 0 : line_buffer_length(&connection->out);
}

void connection_flush(struct connection *connection)
{
	if (!connection->deaf &&
	    line_buffer_send(&connection->out, connection->fd, MSG_DONTWAIT) < 0)
		connection->deaf = errno != EAGAIN && errno != EINTR;
}

void connection_close(struct connection *connection)
{
	close(connection->fd);
	line_buffer_free(&connection->in);
	line_buffer_free(&connection->out);
}
