/* Words as people type them. Nothing here depends on the locale. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "util/error.h"

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

/* -1 unless it is a hex digit. */
int hex_digit(char c);

/* Ignores case, in accented Latin letters too, and takes '_' for '-'. */
bool same_word(const char *a, const char *b);
/* The same for words that same_word() takes for the same. */
size_t word_hash(const char *word);
/* What follows `prefix`, in any case, or NULL if the text does not start with it. */
const char *text_after(const char *text, const char *prefix);

/* Always terminates the copy. False if it was cut. */
bool text_copy(char *to, size_t size, const char *from);
void text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3);
char *text_trim(char *text);

/* The length of the valid UTF-8 character at `text`, or 0. */
size_t utf8_length(const char *text);
/* Replaces control characters and broken UTF-8 with '?'. */
void text_sanitize(char *text);

/* Finds the candidate nearest to a misspelt word. Start with {.word = ...}. */
struct nearest {
	const char *word;
	char best[64];
	size_t distance;
};

void nearest_consider(struct nearest *nearest, const char *candidate);
/* Appends "; did you mean ...?" if a candidate was near enough. */
bool nearest_suggest(const struct nearest *nearest, struct error *error);
