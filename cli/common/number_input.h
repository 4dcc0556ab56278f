/* Numbers in the lines that other programs print, such as "temp=48.3'C" or "-12,5 dB". */
#pragma once

#include <stdbool.h>

#include "util/error.h"

#define NUMBER_LINE_SIZE 4096

/* Standard input, of which only the newest number is kept. It starts as zeros. */
struct number_input {
	double newest;
	bool is_fresh;	/* set with each number, for the reader to clear */
	bool has_scale; /* set by the reader, if its numbers are no percentages */
	bool at_end;
	bool has_warned;
	char line[NUMBER_LINE_SIZE]; /* the start of the unfinished line */
	size_t length;
};

/* Reads once from stdin. Warns on stderr of the first line that has no number. */
int number_input_read(struct number_input *input, struct error *error);
/* Reads a number that has nothing before it, and at most a unit after it. */
bool number_input_parse(const char *text, double *number);
