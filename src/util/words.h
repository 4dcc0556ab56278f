/* Words, lists and values, as files, command lines and requests all write them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/error.h"

#define NAME_SIZE 64
#define FULL_LEVEL 65535
/* For one item of a list of values. */
#define ITEM_SIZE 64
/* The most words that make one value, as the four of "1 hour 30 minutes" do. */
#define MAX_PHRASE_WORDS 8

/* Counts the characters of UTF-8 text. */
size_t count_characters(const char *text);
/* Drops the spaces that mean nothing, as in "1 - 3" or "rgb (1, 2, 3)", and makes others single. */
void words_tidy(char *text);
/* Makes several values of tidy text, by a '+' for each space. */
void words_join(char *text);
/* Makes one word of tidy targets, so that "ring 1-3 lamp" becomes "ring:1-3+lamp". */
void words_join_targets(char *text);
bool key_has_colors(const char *key);
/*
 * Copies the next item of a tidy list, and moves on past the '+', ',', ';' or space after it.
 * Commas within a number or a colour, and all within brackets, part nothing. False at the end; an
 * item that does not fit is cut.
 */
bool list_next(const char **list, char *item, size_t size);
/*
 * After list_next(), adds as many of the following items to `item` as make it one value, such as
 * "light blue" or "90 seconds". Returns false, with nothing changed, if no number of them does.
 */
bool list_extend(const char **list, char *item, size_t size, bool (*is_whole)(const char *text));

/*
 * Each parse function reads `text` as the value of `key`. It refuses bad text with -EINVAL and a
 * message that names the key, and then leaves its output alone.
 */

/* Reads a time of up to a year into microseconds. Only 0 may go without a unit. */
int parse_time(const char *key, const char *text, uint64_t *time, struct error *error);
/* Also refuses a time that is too short, but has set it by then. */
int parse_time_from(const char *key, const char *text, unsigned least_ms, uint64_t *time,
		    struct error *error);
int parse_yes_no(const char *key, const char *text, bool *yes, struct error *error);
/* Reads 0 to 100% into a share from 0 to FULL_LEVEL. */
int parse_percent(const char *key, const char *text, uint16_t *share, struct error *error);
int parse_range(const char *key, const char *text, uint32_t least, uint32_t most, uint32_t *value,
		struct error *error);
int parse_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error);
/* Works like parse_name(), but allows the '@' and ':' that the name of a systemd unit may have. */
int parse_layer_name(const char *key, const char *text, char name[NAME_SIZE], struct error *error);
/* Returns the index of `text` among `choices`, which end with NULL. */
int parse_choice(const char *key, const char *text, const char *const *choices,
		 struct error *error);
/* Returns the index of the row named `text`. Each row starts with its name; NULL ends the table. */
int parse_row_name(const char *key, const char *text, const void *rows, size_t row_size,
		   struct error *error);

/* Returns a share of FULL_LEVEL as a percentage, to two decimals. */
double percent_of(uint16_t share);
