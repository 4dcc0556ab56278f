/* The numbers in the lines that another program prints. */
#pragma once

#include "machine/text_reader.h"

/* Standard input, of which only the newest number is kept. It starts as zeros, with a reader. */
struct number_input {
	struct text_reader *reader;
	double newest;
	bool is_fresh; /* set with each number, for the caller to clear */
	bool at_end;
	bool has_warned;
	bool is_in_document; /* of JSON, which is spread over lines */
	size_t length;
	char text[MAX_TEXT_SIZE + 1]; /* the start of the unfinished line or document */
};

/* Reads once from stdin. Warns on stderr of the first line that gives no number. */
int number_input_read(struct number_input *input, struct error *error);
