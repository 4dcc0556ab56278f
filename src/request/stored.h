/* The words of a layer in version 1 of the saved layers, which were read by other rules. */
#pragma once

/*
 * Returns words that mean today what these did then, for the caller to free, or NULL if memory is
 * short. Each of them is one target, value or key, with a '+' for any space.
 */
char *stored_words_update(const char *words);
