/* Cuts a request's line into words. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "util/error.h"

#define MAX_WORDS 2048 /* of a request */

struct token {
	char *text;	/* as words_tidy() leaves it, and without its quotes */
	bool is_quoted; /* so it is a whole target or value, and joins no other word */
};

/*
 * Cuts up the line in place, and returns the number of words or a refusal. A space beside a comma
 * or a key's '=', or within a range, parts nothing. Nor does one in quotes, as in color='1 2 3'.
 */
int tokens_split(char *line, struct token tokens[MAX_WORDS], struct error *error);
/* Writes the words with spaces between them, and returns `to`, which may be where the first is. */
char *tokens_join(const struct token *tokens, size_t count, char *to);
/* Writes a space, and then the text so that it is one word of a request, whatever it holds. */
void tokens_write(FILE *line, const char *text);
