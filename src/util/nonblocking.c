#include "util/nonblocking.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/descriptor.h"
#include "util/error.h"

static ssize_t or_errno(ssize_t written)
{
	return written < 0 ? -errno : written;
}

/* A pipe that polls as writable has room for PIPE_BUF bytes. */
static ssize_t write_if_room(int fd, const char *bytes, size_t length)
{
	struct pollfd room = {fd, POLLOUT, 0};

	if (poll(&room, 1, 0) <= 0)
		return -EAGAIN;
	return or_errno(write(fd, bytes, length < PIPE_BUF ? length : PIPE_BUF));
}

/*
 * O_NONBLOCK on the descriptor itself would reach every process that shares it. So a pipe or a
 * terminal is opened anew, and where that is not allowed, it is asked for room first.
 */
ssize_t nonblocking_write(int fd, const char *bytes, size_t length)
{
	struct stat status;
	char path[32];

	if (fstat(fd, &status) < 0)
		return -errno;
	if (S_ISSOCK(status.st_mode))
		return or_errno(send(fd, bytes, length, MSG_DONTWAIT | MSG_NOSIGNAL));
	if (!S_ISFIFO(status.st_mode) && !isatty(fd))
		return or_errno(write(fd, bytes, length));
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fd);

	CLEANUP(descriptor_close)
	const int own = open(path, O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

	return own < 0 ? write_if_room(fd, bytes, length) : or_errno(write(own, bytes, length));
}
