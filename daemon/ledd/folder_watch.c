#include "daemon/ledd/folder_watch.h"

#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "util/log.h"

int folder_watch_open(void)
{
	const int fd = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);

	if (fd < 0)
		log_line(LOG_WARNING, "cannot watch the runtime folder for deleted files: %s",
			 strerror(errno));
	return fd;
}

/* IN_DELETE_SELF alone would not do: it is held back while anything in the folder is open. */
void folder_watch_add(int watch_fd, const char *folder)
{
	if (watch_fd >= 0)
		inotify_add_watch(watch_fd, folder, IN_DELETE | IN_DELETE_SELF | IN_MOVE_SELF);
}

void folder_watch_drain(int watch_fd)
{
	char events[4096];

	while (read(watch_fd, events, sizeof(events)) > 0)
		continue;
}
