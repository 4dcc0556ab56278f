/* Splits KEY=VALUE words, at the first '='. Neither part is trimmed. */
#pragma once

#include <stdbool.h>
#include <string.h>

#include "util/error.h"

static inline bool is_key_value(const char *word)
{
	return strchr(word, '=') != NULL;
}

/*
 * Ends `word` after its key, and returns the value. A word without '=' stays whole and gives NULL,
 * with a message in `error` unless that is NULL.
 */
char *key_value_split(char *word, struct error *error);
/*
 * Copies the key of a const word into `key`, cut to fit, and returns the value. A word without '='
 * gives NULL, with a message in `error` unless that is NULL.
 */
const char *key_value_read(const char *word, char *key, size_t size, struct error *error);
