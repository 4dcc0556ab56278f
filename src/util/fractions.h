/*
 * Shares that are written without %, such as 0.5 or 1/0.7. A person means fractions of 1, but a
 * script may have computed so small a percentage.
 */
#pragma once

#include <stdbool.h>

#include "util/error.h"

enum fraction_reading {
	AS_FRACTION,   /* 0.5 is 50% */
	AS_PERCENTAGE, /* 0.5 is 0.5% */
};

/* Refuses one such share, or several, with both spellings. Any other text passes. */
int fractions_refuse(const char *key, const char *text, struct error *error);
/*
 * Returns a copy of a key's value in which such shares have their %, or NULL if memory is short.
 * They are those of `brightness`, of a balance, and within a colour such as hsv(120,1,1).
 */
char *fractions_spell_out(const char *key, const char *value, enum fraction_reading reading);
/* Whether the key is `brightness`, a balance or `group-color`. */
bool fractions_key_has_shares(const char *key);
/* Returns the characters that part the shares of a balance, such as 100%/70% or 100%,70%. */
const char *fractions_separators(const char *text);
