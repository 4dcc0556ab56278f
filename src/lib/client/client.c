#include "lib/client/client.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/client/address.h"
#include "util/text.h"

/* ledd itself gives up on a bus after 2 s. */
#define PATIENCE_S 10

static void set_patience(int fd, time_t seconds)
{
	const struct timeval limit = {.tv_sec = seconds};

	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof(limit));
	setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof(limit));
}

void link_be_patient(const struct link *link)
{
	set_patience(link->fd, 0);
}

static int try_socket(struct link *link, const char *path, struct error *error)
{
	struct sockaddr_un address;

	if (access(path, F_OK) < 0 && (errno == ENOENT || errno == ENOTDIR))
		return 0;
	if (socket_address(path, &address, error) < 0)
		return -EINVAL;

	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd >= 0)
		set_patience(fd, PATIENCE_S);
	if (fd >= 0 && connect(fd, (const struct sockaddr *)&address, sizeof(address)) == 0) {
		link->fd = fd;
		return 0;
	}

	const int code = errno;

	if (fd >= 0)
		close(fd);
	if (code == ENOENT || code == ECONNREFUSED)
		return 0;
	if (code == EACCES)
		return fail(error, EACCES,
			    "no permission to use ledd's socket %s; join the group that owns it "
			    "and log "
			    "in again, or use sudo",
			    path);
	return fail(error, EIO, "cannot reach ledd on %s: %s", path, strerror(code));
}

int link_open(struct link *link, const struct options *options, struct error *error)
{
	char path[PATH_MAX];
	struct error unused;
	int result = 0;

	if (options->socket)
		return try_socket(link, options->socket, error);
	if (!options->simulate)
		result = try_socket(link, SYSTEM_SOCKET, error);
	if (result == 0 && link->fd < 0 &&
	    runtime_socket(options->simulate, false, path, sizeof(path), &unused) == 0)
		result = try_socket(link, path, error);
	return result;
}

void link_close(struct link *link)
{
	if (link->fd >= 0)
		close(link->fd);
	free(link->received);
	*link = (struct link){.fd = -1};
}

static int explain_silence(int code, struct error *error)
{
	if (code == EAGAIN)
		return fail(error, ETIMEDOUT,
			    "ledd does not answer; look at its log, or restart it");
	return fail(error, ECONNRESET, "ledd has closed the connection; look at its log");
}

static bool send_all(int fd, const char *bytes, size_t length)
{
	while (length > 0) {
		const ssize_t sent = send(fd, bytes, length, MSG_NOSIGNAL);

		if (sent < 0 && errno != EINTR)
			return false;
		bytes += sent > 0 ? sent : 0;
		length -= sent > 0 ? (size_t)sent : 0;
	}
	return true;
}

int link_send(struct link *link, const char *line, struct error *error)
{
	if (send_all(link->fd, line, strlen(line)) && send_all(link->fd, "\n", 1))
		return 0;
	if (errno == EAGAIN)
		return explain_silence(errno, error);

	/* It may have said why before it hung up. */
	const int result = link_receive(link, NULL, error);

	return result < 0 ? result : explain_silence(EPIPE, error);
}

bool link_has_answer(const struct link *link)
{
	return link->end > link->start &&
	       memchr(link->received + link->start, '\n', link->end - link->start);
}

static int receive_more(struct link *link, struct error *error)
{
	if (link->start > 0) {
		memmove(link->received, link->received + link->start, link->end - link->start);
		link->end -= link->start;
		link->start = 0;
	}
	if (link->end == link->capacity) {
		const size_t capacity = 2 * link->capacity + BUFSIZ;
		char *received = realloc(link->received, capacity);

		if (!received)
			return out_of_memory(error);
		link->received = received;
		link->capacity = capacity;
	}

	const ssize_t got = read(link->fd, link->received + link->end, link->capacity - link->end);

	if (got > 0)
		link->end += (size_t)got;
	return got > 0 || (got < 0 && errno == EINTR) ? 0 : explain_silence(got ? errno : 0, error);
}

int link_receive(struct link *link, json_t **data, struct error *error)
{
	while (!link_has_answer(link)) {
		const int result = receive_more(link, error);

		if (result < 0)
			return result;
	}

	char *rest = link->received + link->start;

	*(char *)memchr(rest, '\n', link->end - link->start) = '\0';
	link->start += strlen(rest) + 1;
	text_sanitize(rest);

	const char *verdict = strsep(&rest, " ");

	if (strcmp(verdict, "error") == 0 && rest) {
		const char *code = strsep(&rest, " ");

		link->message = rest ? rest : "";
		return fail(error, strcmp(code, "1") == 0 ? EIO : EINVAL, "%s", link->message);
	}
	if (strcmp(verdict, "ok") == 0 && (!rest || !data || (*data = json_loads(rest, 0, NULL))))
		return 0;
	return fail(error, EPROTO, "the answer on the socket is not one of ledd's");
}

int link_request(struct link *link, const char *line, json_t **data, struct error *error)
{
	const int result = link_send(link, line, error);

	return result < 0 ? result : link_receive(link, data, error);
}
