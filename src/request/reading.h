/* What the readers of a request's keys and operands share. Each returns 0, or a refusal. */
#pragma once

#include "request/arguments.h"

struct reading {
	const struct reader *reader;
	const struct syntax *syntax;
	struct arguments *arguments;
	struct error *error;
	char *phrase; /* has room for all the words */
	FILE *words;  /* for those of the arguments */
};

/* Joins words with spaces, as tidy text that lasts until the next call. */
char *reading_phrase(const struct reading *reading, const struct token *tokens, size_t count);
/* Returns how many words a value has at least: those up to the end of a bracket, or else 1. */
size_t reading_least_length(const struct token *tokens, size_t count);
/* Whether the word starts with the name of a light or device, or is `all` or `rgb`. */
bool reading_names_target(const struct reading *reading, const char *word);

/* Reads the key that `tokens` start with. Returns the number of words that its value takes. */
int reading_key(const struct reading *reading, const struct token *tokens, size_t count);
int reading_pairs(const struct reading *reading, const struct token *tokens, size_t count);
int reading_level_change(const char *text, struct level_change *change, struct error *error);
