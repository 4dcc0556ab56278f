/* The source `space`: how full a file system is, or whether a path is a mount point. */
#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>

#include "machine/readers.h"
#include "util/descriptor.h"
#include "util/text.h"

/* Returns the inode that a folder lists for a name, which is the one beneath any mount, or 0. */
static uint64_t listed_inode(const char *folder, const char *name)
{
	DIR *entries = opendir(folder);
	uint64_t inode = 0;

	if (!entries)
		return 0;
	for (const struct dirent *entry = NULL; !inode && (entry = readdir(entries));)
		if (strcmp(entry->d_name, name) == 0)
			inode = entry->d_ino;
	closedir(entries);
	return inode;
}

/* Whether the path is only waiting to be mounted at its first use. Asking does not count as one. */
static bool is_idle_automount(const char *path)
{
	CLEANUP(descriptor_close) const int fd = open(path, O_PATH | O_CLOEXEC);
	struct statfs system;

	return fd >= 0 && fstatfs(fd, &system) == 0 && system.f_type == AUTOFS_SUPER_MAGIC;
}

static bool is_mount_point(const char *path)
{
	char folder[PATH_MAX];
	struct statx own;
	struct statx parent;

	if (!realpath(path, folder) || is_idle_automount(folder) ||
	    statx(AT_FDCWD, folder, 0, STATX_INO, &own) < 0)
		return false;

	char name[NAME_MAX + 1];

	text_copy(name, sizeof(name), basename(folder));
	*basename(folder) = '\0';
	if (!*name)
		return true;
	if (statx(AT_FDCWD, folder, 0, 0, &parent) < 0)
		return false;

	const bool is_other_device = own.stx_dev_major != parent.stx_dev_major ||
				     own.stx_dev_minor != parent.stx_dev_minor;

	/* Linux tells since 5.8. */
	if (!(own.stx_attributes_mask & STATX_ATTR_MOUNT_ROOT))
		return is_other_device;
	/* The unit's sandbox binds folders such as /home onto themselves, which mounts nothing. */
	return (own.stx_attributes & STATX_ATTR_MOUNT_ROOT) &&
	       (is_other_device || listed_inode(folder, name) != own.stx_ino);
}

/* Fails if the path belongs on a file system of /etc/fstab that is not there. */
static int check_mounted(const struct probe *probe, const char *path, struct error *error)
{
	char real[PATH_MAX];
	char line[PATH_MAX];
	struct mntent entry;
	int result = 0;
	FILE *table = setmntent(path_in(probe->root, "etc/fstab").text, "re");

	if (!table)
		return 0;
	if (!realpath(path, real))
		text_copy(real, sizeof(real), path);
	while (result == 0 && getmntent_r(table, &entry, line, sizeof(line))) {
		char *point = entry.mnt_dir;

		for (size_t length = strlen(point); length && point[length - 1] == '/';)
			point[--length] = '\0';
		if (*point == '/' && (path_lies_in(path, point) || path_lies_in(real, point)) &&
		    !is_mount_point(point))
			result = fail(error, ENOENT, "%s is not mounted", point);
	}
	endmntent(table);
	return result;
}

int space_read(struct probe *probe, struct reading *reading)
{
	const struct path given = probe_given_path(probe);
	const char *path = given.text;
	struct statvfs system;
	struct stat status;

	if (probe->source.wanted == GIVES_YES) {
		if (stat(path, &status) < 0 && errno == EACCES)
			return fail(&reading->error, EIO, "cannot reach %s: %s", path,
				    strerror(EACCES));
		reading->yes = is_mount_point(path);
		return 0;
	}
	if (check_mounted(probe, path, &reading->error) < 0)
		return -ENOENT;
	if (statvfs(path, &system) < 0) {
		const int code = error_set_cause(&reading->error, errno, "cannot reach %s", path);

		return code == ENOENT ? -ENOENT : -EIO;
	}

	/* As in df, what is reserved for root is not counted as free. */
	const double used = (double)(system.f_blocks - system.f_bfree);
	const double usable = used + (double)system.f_bavail;

	if (usable <= 0)
		return fail(&reading->error, EIO, "the file system of %s has no size", path);
	reading->number = 100 * used / usable;
	return 0;
}
