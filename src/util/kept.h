/* Files that outlast a process, in a folder that several users may write to. */
#pragma once

#include <stddef.h>

#define SET_ASIDE_SUFFIX ".damaged"

/*
 * Gives the text, which the caller frees, or a negative errno. -EINVAL means that it is a link, no
 * plain file, or longer than `most`.
 */
int kept_read(int folder_fd, const char *name, size_t most, char **text);
/* A reader sees all of the old text or all of the new. One writer at a time may use a name. */
int kept_replace(int folder_fd, const char *name, const char *text);
void kept_set_aside(int folder_fd, const char *name);
