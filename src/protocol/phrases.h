/* Values that were typed as several words of a request. */
#pragma once

#include "config/config.h"

/*
 * Joins those words that make a value only together, such as "light blue", "rgb(1 2 3)" and
 * "fade=2 s", and returns how many words are left. They are a whole request from words_split().
 */
size_t phrases_join(const struct config *config, char **words, size_t count);
