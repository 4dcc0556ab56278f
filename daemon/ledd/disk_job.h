/* Writes or deletes a file in a thread of its own, since a sync may take seconds. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

/* The owner fills in the first three members, and leaves them alone until the job has finished. */
struct disk_job {
	const char *folder;
	const char *name;
	char *text; /* for the file, or NULL to delete it */
	pthread_t thread;
	int result; /* 0 or a negative errno */
};

/* Returns false if memory is short. */
bool disk_job_start(struct disk_job *job);
/* Waits until `deadline` at most, and returns whether the job has finished. */
bool disk_job_finish(struct disk_job *job, uint64_t deadline);
