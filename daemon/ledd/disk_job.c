#include "daemon/ledd/disk_job.h"

#include <fcntl.h>
#include <unistd.h>

#include "util/state_file.h"
#include "util/thread.h"

#define FOLDER_FLAGS (O_RDONLY | O_DIRECTORY | O_CLOEXEC)

/* A new folder outlasts a power cut only once its parent is synced. */
static void sync_parent(int folder_fd)
{
	const int fd = openat(folder_fd, "..", FOLDER_FLAGS);

	if (fd < 0)
		return;
	fsync(fd);
	close(fd);
}

static int write_file(const struct disk_job *job)
{
	const int creation = state_file_create_folder(job->folder, 0755);
	const int folder_fd = open(job->folder, FOLDER_FLAGS);

	if (folder_fd < 0)
		return errno == ENOENT && creation < 0 && creation != -EEXIST ? creation : -errno;
	if (creation == 0)
		sync_parent(folder_fd);

	const int result = state_file_replace_synced(folder_fd, job->name, job->text);

	close(folder_fd);
	return result;
}

static int delete_file(const struct disk_job *job)
{
	const int folder_fd = open(job->folder, FOLDER_FLAGS);
	const bool failed =
		folder_fd < 0 || unlinkat(folder_fd, job->name, 0) < 0 || fsync(folder_fd) < 0;
	const int result = failed && errno != ENOENT ? -errno : 0;

	if (folder_fd >= 0)
		close(folder_fd);
	return result;
}

static void *run(void *context)
{
	struct disk_job *job = context;

	job->result = job->text ? write_file(job) : delete_file(job);
	return NULL;
}

bool disk_job_start(struct disk_job *job)
{
	return thread_start(&job->thread, run, job);
}

bool disk_job_finish(struct disk_job *job, uint64_t deadline)
{
	return thread_join_by(job->thread, deadline);
}
