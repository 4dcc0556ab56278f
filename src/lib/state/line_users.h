/*
 * Which enable line each chip needs. A lit chip needs it also after its program has ended,
 * so each has a link in the runtime folder, whose target is the line's ID.
 */
#pragma once

#include "lib/state/place.h"

/* Records the line that the chip needs, or with NULL that it needs none. */
void line_users_set(int folder_fd, const struct place *place, const char *line);
/* Returns whether another chip needs the line, and names it in `other`, as in "i2c-1-2c". */
bool line_users_find_other(int folder_fd, const struct place *place, const char *line,
			   char other[BUS_NAME_SIZE]);
