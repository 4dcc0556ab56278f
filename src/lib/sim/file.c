/* A bus in a mapped file, so that several processes see the same chips. */
#include "lib/sim/model.h"

#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/descriptor.h"

#define LAYOUT_VERSION 2
#define FILE_MODE 0664

struct header {
	char magic[8];
	uint32_t version;
	uint32_t size;
};

struct sim_contents {
	struct header header;
	struct sim_bus bus;
};

static const struct header expected_header = {"chipsim", LAYOUT_VERSION,
					      sizeof(struct sim_contents)};

static int open_plain_file(int folder_fd, const char *name)
{
	const int flags = O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY;
	struct stat status;
	/* In a sticky folder O_CREAT may be refused on another user's file, so it comes second. */
	int fd = descriptor_above_stdio(openat(folder_fd, name, flags));

	if (fd < 0 && errno == ENOENT)
		fd = descriptor_above_stdio(openat(folder_fd, name, flags | O_CREAT, FILE_MODE));
	if (fd < 0)
		return -errno;

	/* Foreign contents get wiped, which must not happen to a file that has another name. */
	if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode) || status.st_nlink > 1) {
		close(fd);
		return -EINVAL;
	}
	/* Only the owner may change the mode, and did so on opening it. */
	if ((status.st_mode & ALLPERMS) != FILE_MODE)
		(void)fchmod(fd, FILE_MODE);
	return fd;
}

/* Locks the file, and empties it unless it holds a bus of this layout. */
static int lock_and_check(const struct sim_file *file)
{
	struct stat status;

	while (flock(file->fd, LOCK_EX) < 0)
		if (errno != EINTR)
			return -errno;
	if (fstat(file->fd, &status) < 0)
		return -errno;
	if (status.st_size == (off_t)sizeof(struct sim_contents) &&
	    memcmp(&file->contents->header, &expected_header, sizeof(expected_header)) == 0)
		return 0;
	if (ftruncate(file->fd, 0) < 0)
		return -errno;

	/* With holes, a full disk would show as SIGBUS later rather than as an error now. */
	const int error = posix_fallocate(file->fd, 0, sizeof(struct sim_contents));

	if (error)
		return -error;
	file->contents->header = expected_header;
	return 0;
}

int sim_file_open(int folder_fd, const char *name, struct sim_file *file)
{
	const int fd = open_plain_file(folder_fd, name);

	if (fd < 0)
		return fd;
	*file = (struct sim_file){.fd = fd};
	file->contents =
		mmap(NULL, sizeof(struct sim_contents), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

	const int result = file->contents == MAP_FAILED ? -errno : lock_and_check(file);

	if (result < 0)
		sim_file_close(file);
	else
		sim_file_unlock(file);
	return result;
}

void sim_file_close(struct sim_file *file)
{
	if (file->contents != MAP_FAILED)
		munmap(file->contents, sizeof(struct sim_contents));
	close(file->fd);
}

struct sim_bus *sim_file_lock(struct sim_file *file)
{
	/* If the file was cut short and cannot be mended, go on with an empty bus of our own. */
	if (!file->detached && lock_and_check(file) < 0) {
		file->detached = true;
		(void)mmap(file->contents, sizeof(struct sim_contents), PROT_READ | PROT_WRITE,
			   MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
	}
	return &file->contents->bus;
}

void sim_file_unlock(struct sim_file *file)
{
	flock(file->fd, LOCK_UN);
}
