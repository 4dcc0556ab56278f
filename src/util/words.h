/* The one vocabulary of files, command lines and requests: words without spaces in them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/error.h"

#define NAME_SIZE 64
#define FULL_LEVEL 65535

/* Of UTF-8. */
size_t count_characters(const char *text);
/* Makes one word of a value, in place: spaces that mean nothing go, and others become '+'. */
void words_squeeze(char *text);
/* Cuts a line into words, in place. Returns how many, or -1 if there are more than `most`. */
int words_split(char *line, char **words, size_t most);
/*
 * Copies the next item of a list joined by '+' or ',', and moves on. Commas within a number, a
 * colour or brackets join nothing. False at the end; an item that does not fit is cut.
 */
bool list_next(const char **list, char *item, size_t size);

/* `key` is for the message. Times are microseconds, and percentages go up to FULL_LEVEL. */
int parse_time(const char *key, const char *text, uint64_t *time, struct error *error);
int parse_percent(const char *key, const char *text, uint16_t *share, struct error *error);
int parse_range(const char *key, const char *text, uint32_t least, uint32_t most, uint32_t *value,
		struct error *error);
int parse_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error);
/* `choices` ends with NULL. Returns the index. */
int parse_choice(const char *key, const char *text, const char *const *choices,
		 struct error *error);

/* To two decimals. */
double percent_of(uint16_t share);
