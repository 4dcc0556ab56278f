/* The regular expression of the key `match`. */
#pragma once

#include <regex.h>

#include "util/error.h"

/*
 * Compiles a POSIX extended expression, which the caller frees with regfree(). Also refuses what
 * regcomp() would take in another sense than its author's, or would need long for.
 */
int pattern_compile(regex_t *regex, const char *text, struct error *error);
