/* Programs as hex words: bare, or as an array in C. asp.h declares asp_read_hex(). */
#pragma once

#include <stdbool.h>

/* Whether a text is meant as words rather than as source, even if it has faults. */
bool asp_is_hex(const char *text);
