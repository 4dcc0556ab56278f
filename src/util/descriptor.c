#include "util/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

int descriptor_above_stdio(int fd)
{
	if (fd < 0 || fd > STDERR_FILENO)
		return fd;

	const int copy = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	/* EINVAL means that the process may have no more than three descriptors. */
	const int code = errno == EINVAL ? EMFILE : errno;

	close(fd);
	errno = code;
	return copy;
}

void descriptor_close(const int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

int descriptor_reserve_stdio(void)
{
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/", O_PATH | O_CLOEXEC) < 0)
			return -errno;
	return 0;
}
