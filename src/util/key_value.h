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
static inline char *key_value_split(char *word, struct error *error)
{
	char *value = word;

	strsep(&value, "=");
	if (!value && error)
		error_set(error, "'%.40s' is not KEY=VALUE", word);
	return value;
}
