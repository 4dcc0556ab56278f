/* Cuts a program's text into lines and tokens, and reads its numbers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ASP_MAX_TOKEN 63

/* A place in a text. Start with {.next = text}. A copy can be used to look ahead. */
struct asp_scanner {
	const char *next; /* the next line; NULL after the last */
	const char *at;
	const char *end; /* of this line, without its comment */
	unsigned line;
};

/* ':' and '=' are tokens of their own. Commas count as spaces. */
struct asp_token {
	char text[ASP_MAX_TOKEN + 1]; /* "" at the end of the line */
	bool cut;		      /* the token was longer than ASP_MAX_TOKEN */
	bool after_tab;
};

bool asp_next_line(struct asp_scanner *scanner);
struct asp_token asp_take(struct asp_scanner *scanner);
struct asp_token asp_peek(const struct asp_scanner *scanner);
/* Takes the next token and returns true if it is `text`, in upper or lower case. */
bool asp_skip(struct asp_scanner *scanner, const char *text);

/* Reads 31, 0x1F, 1FH, 0b11111 or 11111B, or returns false. Too large a number is UINT32_MAX. */
bool asp_parse_number(const char *text, uint32_t *value);
/* Reads exactly four hex digits, with or without 0x, or returns false. */
bool asp_parse_word(const char *text, uint16_t *word);
