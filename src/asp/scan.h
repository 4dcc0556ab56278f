/* What the readers of source and of hex words share: tokens, and the program that they fill. */
#pragma once

#include "asp/asp.h"

#define ASP_MAX_TOKEN 63

/* A word, or one of the signs that stand alone. Commas count as spaces. */
struct asp_token {
	char text[ASP_MAX_TOKEN + 1]; /* "" at the end of the text, or of a line of source */
	bool is_cut;		      /* it was longer than ASP_MAX_TOKEN */
	bool is_after_tab;
};

/* A place in a text. A copy can be used to look ahead. */
struct asp_scanner {
	struct asp_token token; /* the next to be taken */
	const char *at;		/* just after that */
	unsigned line;
	bool reads_c;		    /* so a line's end is a space, and there are block comments */
	unsigned condition_line;    /* of the last #if or #else, or 0 */
	unsigned open_comment_line; /* of a block comment that has no end, or 0 */
};

struct asp_scanner asp_scan(const char *text, bool reads_c);
/* Returns the scanner's token, and moves on to the next. */
struct asp_token asp_take(struct asp_scanner *scanner);
/* Takes the token and returns true if it is `text`, in upper or lower case. */
bool asp_skip(struct asp_scanner *scanner, const char *text);
/* Moves on to the first token of the next line of source. False if there is none. */
bool asp_next_line(struct asp_scanner *scanner);

#define asp_fault(program, line, ...)                                                              \
	diagnostics_add(&(program)->faults, (struct origin){(program)->file, line}, __VA_ARGS__)

/* Counts the word even if there is no room for it, which is a fault. */
void asp_add_word(struct asp_program *program, unsigned line, uint32_t word);
