/* Takes the place of ledd's disk thread: a job is done at once, so that a seed always runs alike.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "daemon/ledd/disk_job.h"
#include "util/state_file.h"

struct disk_job {
	int result;
};

struct disk_job *disk_job_start(const char *folder, const char *name, char *text)
{
	static struct disk_job job;
	const int folder_fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	job.result = text ? state_file_replace(folder_fd, name, text) : 0;
	if (!text)
		unlinkat(folder_fd, name, 0);
	close(folder_fd);
	free(text);
	return &job;
}

bool disk_job_finish(struct disk_job *job, uint64_t deadline, int *result)
{
	(void)deadline;
	*result = job->result;
	return true;
}

void disk_job_abandon(struct disk_job *job)
{
	(void)job;
}
