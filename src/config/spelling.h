/* From the text after a key's '=' in a file to the value that it stands for. */
#pragma once

#include "config/sections.h"

#define MAX_LINE_LENGTH 4096
/* For a line of the longest UTF-8 characters, and the line end that inih leaves room for. */
#define LINE_SIZE (4 * MAX_LINE_LENGTH + 3)

/* Cuts off spaces and a pair of quotes in place, and returns where the rest starts. */
char *spelling_unquote(char *text);
/*
 * Returns the value of an entry that has all its other members, for the caller to free, or NULL if
 * memory is short. It has no remark or quotes, and is spelt as a request would have to: where a
 * request with "brightness=0.5" is refused, a file has to load, and means 50%.
 */
char *spelling_read(const struct section *section, const struct entry *entry, const char *typed);
