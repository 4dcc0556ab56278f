/* Files that outlast a process, in a folder that several users may write to. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#define SET_ASIDE_SUFFIX ".damaged"

/*
 * Reads a file into `text`, which starts as NULL and which the caller frees in any case. Of the
 * negative errnos, -EINVAL means that the file is a link, not a plain file, or longer than `most`.
 */
int state_file_read(int folder_fd, const char *name, size_t most, char **text);
/* Reads a file into `record`, or returns a negative errno: -EINVAL unless it has `size` bytes. */
int state_file_read_record(int folder_fd, const char *name, void *record, size_t size);
/*
 * Replaces a file, or returns a negative errno. A reader sees all of the old bytes or all of the
 * new; if it `syncs` the disk, so does one after a power cut. One writer at a time may use a name.
 */
int state_file_replace(int folder_fd, const char *name, const void *bytes, size_t length,
		       bool syncs);
/* Replaces a file with `record`, and maps it for writing until munmap(). NULL on failure. */
void *state_file_map(int folder_fd, const char *name, const void *record, size_t size);
/* Renames a damaged file, if it can, so that its name ends in SET_ASIDE_SUFFIX. */
void state_file_set_aside(int folder_fd, const char *name);
/* As mkdir(), but all may read and enter it, whatever the umask. Returns 0 or a negative errno. */
int state_file_create_folder(const char *path, mode_t mode);
