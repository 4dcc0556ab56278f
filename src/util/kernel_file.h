/* The small files and the links of /proc, /sys and /dev. */
#pragma once

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>

#include "util/error.h"

/* For open(), so that a FIFO in a file's place makes neither that nor read() wait. */
#define OPEN_WITHOUT_WAITING (O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY)

/*
 * Reads the start of the file at the formatted path, less a last newline. Returns the length, or
 * a negative errno and an empty text.
 */
int kernel_file_read(char *text, size_t size, const char *format, ...) PRINTF_LIKE(3);
/* Returns false, and an empty target, if the path is no link. */
bool kernel_link_read(const char *path, char target[PATH_MAX]);
/*
 * Replaces a path by where its links lead, with `root` before an absolute one. Unlike realpath(),
 * this names a device also while it is unplugged.
 */
void kernel_link_follow(char path[PATH_MAX], const char *root);
