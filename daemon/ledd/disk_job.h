/* Writes or deletes a file in a thread of its own, since a sync may take seconds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct disk_job;

/*
 * Starts to replace the file with `text`, which it takes over, or with NULL to delete it. Returns
 * NULL if memory is short.
 */
struct disk_job *disk_job_start(const char *folder, const char *name, char *text);
/*
 * Waits until `deadline` at most, and returns whether the job has ended. If so it is freed, and
 * `result` is 0 or a negative errno.
 */
bool disk_job_finish(struct disk_job *job, uint64_t deadline, int *result);
/* Leaves a job that is stuck to the end of the process. */
void disk_job_abandon(struct disk_job *job);
