/* Finding one's way in /sys. Paths and names are returned by value, so none has to be freed. */
#pragma once

#include <glob.h>
#include <limits.h>

#include "machine/source.h"

struct path {
	char text[PATH_MAX];
};

struct attribute {
	char text[SOURCE_NAME_SIZE];
};

/* A glob_t that is freed when it goes out of scope. */
#define glob_auto_t glob_t CLEANUP(globfree)

/* Returns the folder, a slash, and the formatted rest. */
struct path path_in(const char *folder, const char *format, ...) PRINTF_LIKE(2);
/* Whether `path` is that folder, or within it. */
bool path_lies_in(const char *path, const char *folder);
bool folder_has(const char *folder, const char *name);
/* Returns the paths that a shell pattern with braces matches in the folder, 2 before 10. */
glob_t folder_list(const char *folder, const char *pattern);
/* Adds more to such a list. */
void folder_list_more(glob_t *paths, const char *folder, const char *pattern);
/* Returns the text of a small file, or "" if it cannot be read. */
struct attribute attribute_of(const char *folder, const char *name);
bool attribute_is(const char *folder, const char *name, const char *word);
