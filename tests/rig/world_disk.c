/* Takes the place of ledd's disk thread: a job is done at once, so that a seed always runs alike.
 */
#include <fcntl.h>
#include <unistd.h>

#include "daemon/ledd/disk_job.h"
#include "util/state_file.h"

bool disk_job_start(struct disk_job *job)
{
	const int folder_fd = open(job->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	job->result = job->text ? state_file_replace(folder_fd, job->name, job->text) : 0;
	if (!job->text)
		unlinkat(folder_fd, job->name, 0);
	close(folder_fd);
	return true;
}

bool disk_job_finish(struct disk_job *job, uint64_t deadline)
{
	(void)job;
	(void)deadline;
	return true;
}
