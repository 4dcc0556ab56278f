/* A slow disk: fsync() adds a line to $FAKE_DISK/syncs, and waits while $FAKE_DISK/busy exists. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "util/clock.h"

static void note_sync(const char *folder, int fd)
{
	char path[PATH_MAX];
	struct stat status;

	snprintf(path, sizeof(path), "%s/syncs", folder);

	FILE *log = fopen(path, "ae");

	if (!log)
		return;
	fputs(fstat(fd, &status) == 0 && S_ISDIR(status.st_mode) ? "folder\n" : "file\n", log);
	fclose(log);
}

__attribute__((visibility("default"))) int fsync(int fd)
{
	const char *folder = getenv("FAKE_DISK");
	char busy[PATH_MAX];

	if (folder) {
		note_sync(folder, fd);
		snprintf(busy, sizeof(busy), "%s/busy", folder);
		while (access(busy, F_OK) == 0)
			clock_wait(10 * MILLISECOND);
	}
	return (int)syscall(SYS_fsync, fd);
}
