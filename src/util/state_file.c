#include "util/state_file.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/descriptor.h"
#include "util/error.h"

/* Returns a descriptor of a plain file, and sets its size; or returns a negative errno. */
static int open_plain(int folder_fd, const char *name, size_t most, size_t *size)
{
	const int fd = descriptor_above_stdio(
		openat(folder_fd, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK));
	struct stat status;

	if (fd < 0)
		return errno == ELOOP || errno == ENXIO ? -EINVAL : system_failure(errno);

	const int failure = fstat(fd, &status) < 0 ? system_failure(errno) : 0;

	if (failure || !S_ISREG(status.st_mode) || (unsigned long long)status.st_size > most) {
		close(fd);
		return failure ? failure : -EINVAL;
	}
	*size = (size_t)status.st_size;
	return fd;
}

int state_file_read(int folder_fd, const char *name, size_t most, char **text)
{
	size_t size = 0;
	CLEANUP(descriptor_close) const int fd = open_plain(folder_fd, name, most, &size);

	if (fd < 0)
		return fd;
	*text = calloc(1, size + 1);
	return *text && read(fd, *text, size) >= 0 ? 0 : system_failure(errno);
}

int state_file_read_record(int folder_fd, const char *name, void *record, size_t size)
{
	size_t found = 0;
	CLEANUP(descriptor_close) const int fd = open_plain(folder_fd, name, size, &found);

	if (fd < 0)
		return fd;
	return read(fd, record, size) == (ssize_t)size ? 0 : -EINVAL;
}

/* Returns a descriptor of the new file, or a negative errno. */
static int replace(int folder_fd, const char *name, const void *bytes, size_t length, bool syncs)
{
	const int flags = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC;
	char draft[PATH_MAX];

	snprintf(draft, sizeof(draft), "%s.new", name);

	int fd = descriptor_above_stdio(openat(folder_fd, draft, flags, 0644));

	if (fd < 0 && errno == EEXIST && unlinkat(folder_fd, draft, 0) == 0)
		fd = descriptor_above_stdio(openat(folder_fd, draft, flags, 0644));
	if (fd < 0)
		return system_failure(errno);

	/* Other users have to read the file, whatever our umask. */
	const ssize_t written = fchmod(fd, 0644) < 0 ? -1 : write(fd, bytes, length);

	if (written == (ssize_t)length && (!syncs || fsync(fd) == 0) &&
	    renameat(folder_fd, draft, folder_fd, name) == 0)
		return fd;

	const int code = written >= 0 && written < (ssize_t)length ? ENOSPC : errno;

	close(fd);
	unlinkat(folder_fd, draft, 0);
	return system_failure(code);
}

int state_file_replace(int folder_fd, const char *name, const void *bytes, size_t length,
		       bool syncs)
{
	CLEANUP(descriptor_close)
	const int fd = replace(folder_fd, name, bytes, length, syncs);

	if (fd < 0)
		return fd;
	/* Some file systems cannot sync a folder. */
	return !syncs || fsync(folder_fd) == 0 || errno == EINVAL ? 0 : system_failure(errno);
}

void *state_file_map(int folder_fd, const char *name, const void *record, size_t size)
{
	CLEANUP(descriptor_close) const int fd = replace(folder_fd, name, record, size, false);

	if (fd < 0)
		return NULL;

	void *mapped = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	if (mapped != MAP_FAILED)
		return mapped;
	unlinkat(folder_fd, name, 0);
	return NULL;
}

void state_file_set_aside(int folder_fd, const char *name)
{
	char aside[PATH_MAX];

	snprintf(aside, sizeof(aside), "%s" SET_ASIDE_SUFFIX, name);
	renameat(folder_fd, name, folder_fd, aside);
}

int state_file_create_folder(const char *path, mode_t mode)
{
	struct stat status;

	if (mkdir(path, mode) < 0)
		return -errno;

	CLEANUP(descriptor_close)
	const int fd =
		descriptor_above_stdio(open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));

	if (fd >= 0 && fstat(fd, &status) == 0 && (status.st_mode & 0755) != 0755)
		(void)fchmod(fd, (status.st_mode & ALLPERMS) | 0755);
	return 0;
}
