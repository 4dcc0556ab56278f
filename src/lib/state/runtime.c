#include "lib/state/runtime.h"

#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/private.h"
#include "util/descriptor.h"
#include "util/number.h"
#include "util/state_file.h"
#include "util/text.h"

#define SYSTEM_FOLDER "/run/chipctl"
#define PRIVATE_FOLDER "/tmp/chipctl-%lu"

/* Whoever may use the buses may use the folder, so that `sudo ledctl` and `ledctl` agree. */
static void create_system_folder(void)
{
	struct group entry;
	struct group *i2c = NULL;
	char buffer[4096];

	if (state_file_create_folder(SYSTEM_FOLDER, 0755) < 0)
		return;
	getgrnam_r("i2c", &entry, buffer, sizeof(buffer), &i2c);
	if (i2c && chown(SYSTEM_FOLDER, (uid_t)-1, i2c->gr_gid) == 0)
		chmod(SYSTEM_FOLDER, 02775);
}

static int open_folder(const char *path, int flags, struct error *error)
{
	const int fd =
		descriptor_above_stdio(open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC | flags));
	const int code = errno;

	if (fd >= 0)
		return fd;
	error_set(error, "cannot use the runtime folder %s: %s; set CHIPCTL_RUNTIME_DIR to another",
		  path, strerror(code));
	return system_failure(code);
}

static int open_chosen(const char *path, bool create, struct error *error)
{
	const int code = create ? -state_file_create_folder(path, 0775) : 0;

	if (code != 0 && code != EEXIST)
		return fail_system(error, code, "cannot create the runtime folder %s", path);
	if (create && faccessat(AT_FDCWD, path, W_OK, AT_EACCESS) < 0)
		return fail(
			error, EACCES,
			"cannot write in the runtime folder %s; set CHIPCTL_RUNTIME_DIR to another",
			path);
	return open_folder(path, 0, error);
}

/* Not XDG_RUNTIME_DIR: cron jobs have none, and it is emptied at each logout. */
static int open_private(bool create, char *path, size_t size, struct error *error)
{
	struct stat status;

	snprintf(path, size, PRIVATE_FOLDER, (unsigned long)geteuid());
	if (create)
		mkdir(path, 0700);

	const int fd = open_folder(path, O_NOFOLLOW, error);

	if (fd < 0 || (fstat(fd, &status) == 0 && status.st_uid == geteuid()))
		return fd;
	close(fd);
	return fail(error, EACCES,
		    "the runtime folder %s belongs to somebody else; set CHIPCTL_RUNTIME_DIR",
		    path);
}

static int find_and_open(bool create, char *path, size_t size, struct error *error)
{
	const char *chosen = secure_getenv("CHIPCTL_RUNTIME_DIR");

	if (chosen && *chosen) {
		text_copy(path, size, chosen);
		return open_chosen(chosen, create, error);
	}
	if (create)
		create_system_folder();
	if (faccessat(AT_FDCWD, SYSTEM_FOLDER, W_OK, AT_EACCESS) == 0) {
		text_copy(path, size, SYSTEM_FOLDER);
		return open_folder(SYSTEM_FOLDER, O_NOFOLLOW, error);
	}
	return open_private(create, path, size, error);
}

int runtime_open(bool create, struct error *error)
{
	char path[PATH_MAX];

	return find_and_open(create, path, sizeof(path), error);
}

static bool is_same_file(const struct stat *status, int fd)
{
	struct stat other;

	return fstat(fd, &other) == 0 && other.st_dev == status->st_dev &&
	       other.st_ino == status->st_ino;
}

int runtime_open_other(enum runtime_other which, int used_fd)
{
	const char *chosen = secure_getenv("CHIPCTL_RUNTIME_DIR");
	const char *sudo_uid = secure_getenv("SUDO_UID");
	char path[64] = SYSTEM_FOLDER;
	uint32_t owner = geteuid();
	struct stat status;

	if (chosen && *chosen)
		return -1;
	if (which == RUNTIME_SUDO_USER &&
	    (owner != 0 || !sudo_uid || !parse_decimal(sudo_uid, UINT32_MAX, &owner)))
		return -1;
	if (which != RUNTIME_SYSTEM)
		snprintf(path, sizeof(path), PRIVATE_FOLDER, (unsigned long)owner);

	const int fd = open_folder(path, O_NOFOLLOW, NO_MESSAGE);

	if (fd < 0)
		return -1;
	if (fstat(fd, &status) == 0 && (which == RUNTIME_SYSTEM || status.st_uid == owner) &&
	    !is_same_file(&status, used_fd))
		return fd;
	close(fd);
	return -1;
}

int chipctl_runtime_folder(char *path, size_t size, bool create)
{
	struct error error;
	CLEANUP(descriptor_close) const int fd = find_and_open(create, path, size, &error);

	if (fd < 0)
		text_copy(path, size, error.text);
	return fd < 0 ? fd : 0;
}
