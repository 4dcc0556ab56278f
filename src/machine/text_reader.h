/* What `feed` and the source `file` make of a text: its number, or a yes or no. */
#pragma once

#include <stddef.h>

#include "machine/text_number.h"

/* Of a longer text only the start is read, and `field` and `match` give no answer. */
#define MAX_TEXT_SIZE 65536

/* The keys that say how a text is read. */
struct text_format {
	const char *field; /* or NULL */
	const char *match; /* or NULL; it applies to the field, if there is one */
	enum number_scale scale;
	bool wants_yes; /* the number is 0 for a no; it needs a `field` or a `match` */
};

struct text_reader;

/* Refuses a bad `field` or `match`. The reader keeps nothing that `format` points to. */
int text_reader_new(const struct text_format *format, struct text_reader **reader,
		    struct error *error);
/* Takes NULL. */
void text_reader_free(struct text_reader *reader);
/* Whether it has a `field` or a `match`. */
bool text_reader_selects(const struct text_reader *reader);

/*
 * Returns -ENODATA for a blank text, and another negative errno for one without the answer. It
 * overwrites the text and the byte after it.
 */
int text_reader_number(const struct text_reader *reader, char *text, size_t length, double *number,
		       struct error *error);
