/* Writes to a descriptor that other processes may share, such as stdout, without waiting. */
#pragma once

#include <sys/types.h>

/* Returns how many bytes were taken, or a negative errno: -EAGAIN if there is no room. */
ssize_t nonblocking_write(int fd, const char *bytes, size_t length);
