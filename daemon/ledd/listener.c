#include "daemon/ledd/listener.h"

#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "lib/client/address.h"
#include "util/descriptor.h"
#include "util/state_file.h"
#include "util/text.h"

#define SOCKET_UMASK 0117
#define LOCK_MODE 0644

static int adopt_activated(struct listener *listener, int count, struct error *error)
{
	if (count != 1 || sd_is_socket_unix(SD_LISTEN_FDS_START, SOCK_STREAM, 1, NULL, 0) <= 0)
		return refuse(error, "socket activation must pass exactly one Unix stream socket");
	listener->fd = SD_LISTEN_FDS_START;
	fcntl(listener->fd, F_SETFL, O_NONBLOCK);
	text_copy(listener->path, sizeof(listener->path), "the socket from systemd");
	return 0;
}

static int choose_path(struct listener *listener, const char *path, bool simulated,
		       struct error *error)
{
	if (!path && !simulated) {
		state_file_create_folder(SYSTEM_SOCKET_FOLDER, 0755);
		if (access(SYSTEM_SOCKET_FOLDER, W_OK) == 0)
			path = SYSTEM_SOCKET;
	}
	if (!path)
		return runtime_socket(simulated, true, listener->path, sizeof(listener->path),
				      error);
	text_copy(listener->path, sizeof(listener->path), path);
	return 0;
}

/* A killed ledd leaves a socket that refuses connections. */
static bool is_in_use(const struct sockaddr_un *address)
{
	CLEANUP(descriptor_close)
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	const bool refused = fd >= 0 &&
			     connect(fd, (const struct sockaddr *)address, sizeof(*address)) < 0 &&
			     errno == ECONNREFUSED;

	return !refused && access(address->sun_path, F_OK) == 0;
}

/* Leaves the cause of a failure in errno. */
static bool bind_socket(struct listener *listener, const struct sockaddr_un *address)
{
	listener->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
	if (listener->fd < 0)
		return false;

	const mode_t mask = umask(SOCKET_UMASK);
	const int bound = bind(listener->fd, (const struct sockaddr *)address, sizeof(*address));

	umask(mask);
	return bound == 0 && listen(listener->fd, SOMAXCONN) == 0;
}

/* Any user's ledd must be able to open the lock, whatever the umask of the one that made it. */
static int open_lock(const struct sockaddr_un *address)
{
	const int flags = O_RDONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
	char path[sizeof(address->sun_path) + 8];
	struct stat status;

	snprintf(path, sizeof(path), "%s.lock", address->sun_path);

	/* In a sticky folder O_CREAT may be refused on another user's file, so it comes second. */
	int fd = open(path, flags & ~O_CREAT);

	if (fd < 0 && errno == EACCES && !is_in_use(address))
		unlink(path);
	if (fd < 0)
		fd = open(path, flags, LOCK_MODE);
	if (fd >= 0 && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1 &&
	    status.st_size == 0)
		(void)fchmod(fd, LOCK_MODE);
	return fd;
}

static int listen_at_path(struct listener *listener, struct error *error)
{
	struct sockaddr_un address;
	struct stat status;

	if (socket_address(listener->path, &address, error) < 0)
		return -EINVAL;
	if (lstat(listener->path, &status) == 0 && !S_ISSOCK(status.st_mode))
		return refuse(error, "%s exists and is not a socket", listener->path);
	listener->lock_fd = open_lock(&address);
	if (listener->lock_fd < 0)
		return fail_system(error, errno, "cannot listen on %s", listener->path);
	/* The lock decides between two ledds that start at once. Connecting finds one under
	 * systemd. */
	if (flock(listener->lock_fd, LOCK_EX | LOCK_NB) < 0 || is_in_use(&address))
		return fail(error, EADDRINUSE, "another ledd is running on %s; stop it first",
			    listener->path);
	unlink(listener->path);
	if (!bind_socket(listener, &address))
		return fail_system(error, errno, "cannot listen on %s", listener->path);
	text_copy(listener->folder, sizeof(listener->folder), dirname(address.sun_path));
	stat(listener->path, &listener->socket_status);
	return 0;
}

int listener_open(struct listener *listener, const char *path, bool simulated, struct error *error)
{
	const int activated = sd_listen_fds(true);

	*listener = (struct listener){.fd = -1, .lock_fd = -1};
	if (activated > 0)
		return adopt_activated(listener, activated, error);

	const int result = choose_path(listener, path, simulated, error);

	return result < 0 ? result : listen_at_path(listener, error);
}

bool listener_is_missing(const struct listener *listener)
{
	return listener->lock_fd >= 0 && access(listener->path, F_OK) < 0;
}

bool listener_renew(struct listener *listener)
{
	struct listener renewed;

	if (!listener_is_missing(listener))
		return false;
	/* The lock's file may still be there. */
	flock(listener->lock_fd, LOCK_UN);
	if (strcmp(listener->path, SYSTEM_SOCKET) == 0)
		state_file_create_folder(SYSTEM_SOCKET_FOLDER, 0755);
	if (listener_open(&renewed, listener->path, false, NO_MESSAGE) < 0) {
		listener_close(&renewed);
		return false;
	}
	listener_close(listener);
	*listener = renewed;
	return true;
}

void listener_close(struct listener *listener)
{
	const struct stat *ours = &listener->socket_status;
	struct stat status;

	/* A bound socket keeps its inode in use, so no other file gets that number. */
	if (stat(listener->path, &status) == 0 && status.st_dev == ours->st_dev &&
	    status.st_ino == ours->st_ino)
		unlink(listener->path);
	descriptor_close(&listener->lock_fd);
	descriptor_close(&listener->fd);
}
