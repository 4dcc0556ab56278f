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

void channel_receive(struct channel *channel)
{
	struct buffer *in = &channel->in;

	if (!make_room(in, READ_SIZE)) {
		channel->at_end = true;
		return;
	}

	const ssize_t got = read(channel->fd, in->bytes + in->end, READ_SIZE);

	if (got > 0)
		in->end += (size_t)got;
	else if (got == 0 || (errno != EAGAIN && errno != EINTR))
		channel->at_end = true;
}

static char *find_newline(const struct buffer *in)
{
	return in->end > in->start ? memchr(in->bytes + in->start, '\n', in->end - in->start)
				   : NULL;
}

enum line_kind channel_peek(struct channel *channel, char **line)
{
	struct buffer *in = &channel->in;

	if (channel->skipping) {
		const char *end = find_newline(in);

		in->start = end ? (size_t)(end + 1 - in->bytes) : in->end;
		channel->skipping = !end;
	}
	if (in->start == in->end)
		return LINE_NONE;
	*line = in->bytes + in->start;
	if (channel->line_length)
		return LINE_WHOLE;

	char *newline = find_newline(in);
	const size_t length = newline ? (size_t)(newline - *line) : in->end - in->start;

	if (!newline && !channel->at_end && length <= LONGEST_REQUEST)
		return LINE_NONE;
	channel->line_length = newline ? length + 1 : length;
	if (length > LONGEST_REQUEST) {
		channel->skipping = !newline;
		channel_consume(channel);
		return LINE_TOO_LONG;
	}
	if (!newline || memchr(*line, '\0', length)) {
		channel_consume(channel);
		return newline ? LINE_NOT_TEXT : LINE_UNFINISHED;
	}
	*newline = '\0';
	return LINE_WHOLE;
}

void channel_consume(struct channel *channel)
{
	channel->in.start += channel->line_length;
	channel->line_length = 0;
}

void channel_put(struct channel *channel, const char *bytes, size_t length)
{
	if (channel->deaf)
		return;
	if (!make_room(&channel->out, length)) {
		channel->deaf = channel->at_end = true;
		return;
	}
	memcpy(channel->out.bytes + channel->out.end, bytes, length);
	channel->out.end += length;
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

void channel_cut(struct channel *channel, size_t backlog)
{
	if (backlog < channel_backlog(channel))
		channel->out.end = channel->out.start + backlog;
	shrink(&channel->out);
}

size_t channel_backlog(const struct channel *channel)
{
	return channel->deaf ? 0 : channel->out.end - channel->out.start;
}

void channel_flush(struct channel *channel)
{
	struct buffer *out = &channel->out;

	if (channel_backlog(channel) == 0)
		return;

	const ssize_t sent = send(channel->fd, out->bytes + out->start, out->end - out->start,
				  MSG_NOSIGNAL | MSG_DONTWAIT);

	if (sent >= 0)
		out->start += (size_t)sent;
	else if (errno != EAGAIN && errno != EINTR)
		channel->deaf = true;
	shrink(out);
}

void channel_close(struct channel *channel)
{
	close(channel->fd);
	free(channel->in.bytes);
	free(channel->out.bytes);
}
