/* Words as people type them. Nothing here depends on the locale. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"

#define SPACES " \t\n\v\f\r"
#define DIGITS "0123456789"

static inline bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

static inline bool is_space(char c)
{
	return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool is_key_value(const char *word)
{
	return strchr(word, '=') != NULL;
}

/* Ends a KEY=VALUE word after its key, and returns the value, or NULL if there is no '='. */
static inline char *key_value_split(char *word)
{
	strsep(&word, "=");
	return word;
}

/* Returns the ending of a noun that is counted. */
static inline const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* For CLEANUP(). */
static inline void text_free(char **text)
{
	free(*text);
}

/* Returns a hex digit's value, or -1 for any other character. */
int hex_digit(char c);

/* Compares two words, ignoring case, in accented Latin letters too, and taking '_' for '-'. */
bool same_word(const char *a, const char *b);
/* Returns a hash that is equal for words that same_word() finds equal. */
size_t word_hash(const char *word);
/* Returns what follows `prefix`, in any case, or NULL if the text does not start with it. */
const char *text_after(const char *text, const char *prefix);

/* Copies a string, and terminates the copy. Returns false if it had to be cut. Neither this nor
 * text_append() cuts within a character. */
bool text_copy(char *to, size_t size, const char *from);
void text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3);
/*
 * Closes a stream from open_memstream(), which may be NULL, and returns its text. If a write has
 * failed, it frees that and returns NULL.
 */
char *text_close_stream(FILE *stream, char **text);
/* Returns where the text starts, after a UTF-8 byte-order mark if it has one. */
char *text_after_mark(char *text);
/* Cuts off trailing spaces in place, and returns where the leading ones end. */
char *text_trim(char *text);

/* Returns the length in bytes of the valid UTF-8 character at `text`, or 0. */
size_t utf8_length(const char *text);
/* Replaces control characters and broken UTF-8 with '?'. */
void text_sanitize(char *text);

/* Finds the first of the candidates nearest to a mistaken word. Start with {.word = ...}. */
struct nearest {
	const char *word;
	char best[64];
	size_t distance;
};

void nearest_consider(struct nearest *nearest, const char *candidate);
/* Appends "; did you mean ...?" and returns true if a candidate was near enough. */
bool nearest_suggest(const struct nearest *nearest, struct error *error);

/* Ends the message with that suggestion, or else with `otherwise`, and returns -EINVAL. */
static inline int nearest_refuse(const struct nearest *nearest, const char *otherwise,
				 struct error *error)
{
	if (!nearest_suggest(nearest, error))
		error_append(error, "%s", otherwise);
	return -EINVAL;
}
