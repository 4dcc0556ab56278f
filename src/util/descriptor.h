/*
 * Keeps our descriptors off the numbers of stdin, stdout and stderr. If one of those is closed, a
 * bus or a state file would take its number, and receive whatever is printed.
 */
#pragma once

/*
 * Wrap this around every call that makes a descriptor in code that the library runs. Returns `fd`,
 * or closes it and returns a close-on-exec copy above 2. Returns -1 with errno set if `fd` is -1 or
 * cannot be copied.
 */
int descriptor_above_stdio(int fd);

/* Closes a descriptor unless it is negative. For CLEANUP() too. */
void descriptor_close(const int *fd);
/*
 * For a program's main(), never for the library: occupies those of 0, 1 and 2 that are closed.
 * Reading and writing them still fails. Returns 0 or a negative errno.
 */
int descriptor_reserve_stdio(void);
