#include "util/kept.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/error.h"

static int read_plain(int fd, size_t most, char **text)
{
	struct stat status;

	if (fstat(fd, &status) < 0)
		return system_failure(errno);
	if (!S_ISREG(status.st_mode) || (unsigned long long)status.st_size > most)
		return -EINVAL;

	char *bytes = malloc((size_t)status.st_size + 1);
	const ssize_t length = bytes ? read(fd, bytes, (size_t)status.st_size) : -1;

	if (length < 0) {
		const int code = errno;

		free(bytes);
		return system_failure(code);
	}
	bytes[length] = '\0';
	*text = bytes;
	return 0;
}

int kept_read(int folder_fd, const char *name, size_t most, char **text)
{
	const int fd = openat(folder_fd, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);

	if (fd < 0)
		return errno == ELOOP || errno == ENXIO ? -EINVAL : system_failure(errno);

	const int result = read_plain(fd, most, text);

	close(fd);
	return result;
}

static int write_new_file(int folder_fd, const char *name, const char *text)
{
	const size_t length = strlen(text);
	const int flags = O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC;
	int fd = openat(folder_fd, name, flags, 0644);

	if (fd < 0 && errno == EEXIST && unlinkat(folder_fd, name, 0) == 0)
		fd = openat(folder_fd, name, flags, 0644);
	if (fd < 0)
		return errno;

	/* The next user may be another one, whatever this one's umask. */
	const ssize_t written = fchmod(fd, 0644) < 0 ? -1 : write(fd, text, length);
	const int code = written < 0 ? errno : (size_t)written < length ? ENOSPC : 0;

	close(fd);
	return code;
}

int kept_replace(int folder_fd, const char *name, const char *text)
{
	char draft[NAME_MAX + 1];

	snprintf(draft, sizeof(draft), "%s.new", name);

	int code = write_new_file(folder_fd, draft, text);

	if (code == 0 && renameat(folder_fd, draft, folder_fd, name) < 0)
		code = errno;
	if (code == 0)
		return 0;
	unlinkat(folder_fd, draft, 0);
	return system_failure(code);
}

void kept_set_aside(int folder_fd, const char *name)
{
	char aside[NAME_MAX + 1];

	snprintf(aside, sizeof(aside), "%s" SET_ASIDE_SUFFIX, name);
	renameat(folder_fd, name, folder_fd, aside);
}
