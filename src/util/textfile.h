/* Text files as editors save them. */
#pragma once

#include <stddef.h>

#include "util/error.h"

#define MAX_TEXT_FILE_SIZE ((size_t)1 << 20)

/* The bytes of a file, or of standard input for "-", followed by a NUL. The caller frees them. */
int file_read(const char *path, char **bytes, size_t *length, struct error *error);

/*
 * UTF-8, UTF-16 or Latin-1 with any line ends becomes UTF-8 with '\n', plain spaces and plain
 * quotes, and no byte-order mark. The caller frees it.
 */
int text_decode(const char *bytes, size_t length, char **text, struct error *error);
