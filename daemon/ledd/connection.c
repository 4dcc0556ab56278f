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

char *connection_take(struct connection *connection, const char **fault)
{
	struct line_buffer *in = &connection->in;
	size_t length = 0;

	if (connection->skipping) {
		connection->skipping = !line_buffer_find(in, &length);
		line_buffer_take(in);
	}

	const bool finished = line_buffer_find(in, &length);

	*fault = NULL;
	if (length > MAX_REQUEST_LENGTH) {
		connection->skipping = !finished;
		*fault = "the request is longer than 64 KiB";
	} else if (!finished && !connection->at_end) {
		return NULL;
	} else if (!finished) {
		*fault = "the last request has no newline, and was not run";
	} else if (memchr(line_buffer_front(in), '\0', length)) {
		*fault = "the request has a NUL byte in it";
	}
	return line_buffer_take(in);
}

void connection_put(struct connection *connection, const char *text)
{
	if (!connection->deaf && !line_buffer_put(&connection->out, text, strlen(text)))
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
