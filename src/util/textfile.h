/* Text files as editors save them. */
#pragma once

#include <stddef.h>

#include "util/error.h"

/*
 * Reads a file, or standard input for "-", into `bytes`, which end with a NUL and which the caller
 * frees. Refuses a file that cannot be read, or is larger than 1 MiB.
 */
int textfile_read(const char *path, char **bytes, size_t *length, struct error *error);

/*
 * Turns UTF-8, UTF-16 or Latin-1 with any line ends into UTF-8 with '\n', plain spaces and plain
 * quotes, and no byte-order mark. The caller frees `text`. Refuses bytes that hold a NUL character.
 * This is for configurations and AW9120 programs; all other input is UTF-8.
 */
int textfile_decode(const char *bytes, size_t length, char **text, struct error *error);
