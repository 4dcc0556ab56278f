#include "lib/client/client.h"

#include <limits.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/client/address.h"
#include "util/descriptor.h"
#include "util/text.h"

/* Most answers are short, and ledd-monitor has a connection for each monitor. */
#define READ_SIZE 1024
/* ledd itself gives up on a bus after 2 s. */
#define USUAL_PATIENCE (10 * SECOND)

static void set_timeout(int fd, uint64_t time)
{
	const struct timeval limit = {(time_t)(time / SECOND), (suseconds_t)(time % SECOND)};

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
}

void client_init(struct client *client, const char *path, bool simulated)
{
	*client = (struct client){
		.path = path, .simulated = simulated, .patience = USUAL_PATIENCE, .fd = -1};
}

/* Returns -ENOTCONN, without a message, if nothing listens there. */
static int try_socket(struct client *client, const char *path, struct error *error)
{
	struct sockaddr_un address;

	if (access(path, F_OK) < 0 && (errno == ENOENT || errno == ENOTDIR))
		return -ENOTCONN;
	if (socket_address(path, &address, error) < 0)
		return -EINVAL;
	client->fd = descriptor_above_stdio(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
	if (client->fd >= 0) {
		set_timeout(client->fd, client->patience);
		if (connect(client->fd, (const struct sockaddr *)&address, sizeof(address)) == 0)
			return 0;
	}

	const int code = errno;

	client_close(client);
	if (code == ENOENT || code == ECONNREFUSED)
		return -ENOTCONN;
	if (code == EACCES)
		return fail(error, EACCES,
			    "no permission to use ledd's socket %s; join the group that owns it "
			    "and log in again, or use sudo",
			    path);
	return fail(error, EIO, "cannot reach ledd on %s: %s", path, strerror(code));
}

int client_connect(struct client *client, struct error *error)
{
	client_close(client);
	if (client->path) {
		const int result = try_socket(client, client->path, error);

		if (result == -ENOTCONN)
			error_set(error, "ledd does not answer on %s; is it running?",
				  client->path);
		return result;
	}

	int result = client->simulated ? -ENOTCONN : try_socket(client, SYSTEM_SOCKET, error);
	char path[PATH_MAX];

	if (result == -ENOTCONN &&
	    runtime_socket(client->simulated, false, path, sizeof(path), error) == 0)
		result = try_socket(client, path, error);
	if (result == -ENOTCONN)
		error_set(error, "this needs ledd, which is not running");
	return result;
}

int client_reconnect(struct client *client, uint64_t now, struct error *error)
{
	if (now < client->next_attempt)
		return -EAGAIN;
	client->next_attempt = now + CLIENT_RETRY_INTERVAL;
	return client_connect(client, error);
}

void client_move(struct client *to, struct client *from)
{
	client_close(to);
	*to = *from;
	from->fd = -1;
	from->in = from->out = (struct line_buffer){0};
}

void client_close(struct client *client)
{
	descriptor_close(&client->fd);
	client->fd = -1;
	line_buffer_free(&client->in);
	line_buffer_free(&client->out);
}

void client_begin_stream(const struct client *client)
{
	const int smallest = 1;

	setsockopt(client->fd, SOL_SOCKET, SO_SNDBUF, &smallest, sizeof(smallest));
	set_timeout(client->fd, 0);
}

static int explain_silence(int code, struct error *error)
{
	if (code == EAGAIN)
		return fail(error, ETIMEDOUT, CLIENT_NO_ANSWER);
	return fail(error, ECONNRESET, "ledd has closed the connection; look at its log");
}

static bool send_queue(struct client *client, int flags)
{
	while (client_is_sending(client))
		if (line_buffer_send(&client->out, client->fd, flags) < 0 && errno != EINTR)
			return false;
	return true;
}

int client_post(struct client *client, const char *line, struct error *error)
{
	const size_t before = line_buffer_length(&client->out);

	if (!line_buffer_put(&client->out, line, strlen(line)) ||
	    !line_buffer_put(&client->out, "\n", 1)) {
		line_buffer_cut(&client->out, before);
		return out_of_memory(error);
	}
	client_flush(client);
	return 0;
}

int client_send(struct client *client, const char *line, struct error *error)
{
	if (client_post(client, line, error) < 0)
		return -ENOMEM;
	if (send_queue(client, 0))
		return 0;
	if (errno == EAGAIN)
		return explain_silence(errno, error);

	/* ledd may have said why before it hung up. */
	const int result = client_receive(client, NULL, error);

	return result < 0 ? result : explain_silence(EPIPE, error);
}

void client_flush(struct client *client)
{
	send_queue(client, MSG_DONTWAIT);
}

bool client_is_sending(const struct client *client)
{
	return line_buffer_length(&client->out) > 0;
}

int client_read(struct client *client, struct error *error)
{
	const ssize_t got = line_buffer_read(&client->in, client->fd,
					     READ_SIZE + line_buffer_length(&client->in));

	if (got > 0 || (got < 0 && errno == EINTR))
		return 0;
	if (got < 0 && errno == ENOMEM)
		return out_of_memory(error);
	return explain_silence(got < 0 ? errno : EPIPE, error);
}

bool client_has_answer(const struct client *client)
{
	size_t length = 0;

	return line_buffer_find(&client->in, &length);
}

int client_receive(struct client *client, const char **text, struct error *error)
{
	while (!client_has_answer(client)) {
		const int result = client_read(client, error);

		if (result < 0)
			return result;
	}

	char *rest = line_buffer_take(&client->in);

	text_sanitize(rest);

	const char *verdict = strsep(&rest, " ");
	const char *code = strcmp(verdict, "error") == 0 ? strsep(&rest, " ") : NULL;

	if (!code && strcmp(verdict, "ok") != 0)
		return fail(error, EPROTO, CLIENT_FOREIGN_ANSWER);

	const char *said = code && !rest ? "" : rest;

	if (text)
		*text = said;
	return code ? fail(error, strcmp(code, "1") == 0 ? EIO : EINVAL, "%s", said) : 0;
}

int client_request(struct client *client, const char *line, const char **text, struct error *error)
{
	const int result = client_send(client, line, error);

	return result < 0 ? result : client_receive(client, text, error);
}
