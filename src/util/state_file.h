/* Files that outlast a process, in a folder that several users may write to. */
#pragma once

#include <stddef.h>

#define SET_ASIDE_SUFFIX ".damaged"

/*
 * Gives the text, which the caller frees, or a negative errno. -EINVAL means that it is a link, no
 * plain file, or longer than `most`.
 */
int state_file_read(int folder_fd, const char *name, size_t most, char **text);
/* Likewise, of a file that must have exactly this size. */
int state_file_read_record(int folder_fd, const char *name, void *record, size_t size);
/* A reader sees all of the old text or all of the new. One writer at a time may use a name. */
int state_file_replace(int folder_fd, const char *name, const char *text);
/* Likewise with a record, which is then mapped for writing until munmap(). NULL if that fails. */
void *state_file_map(int folder_fd, const char *name, const void *record, size_t size);
void state_file_set_aside(int folder_fd, const char *name);
