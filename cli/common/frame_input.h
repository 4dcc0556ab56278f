/* Frames on standard input, one line of hex each. */
#pragma once

#include "util/error.h"
#include "util/line_buffer.h"

/* Starts as zeros but for `digits`. Its owner frees `buffer`. */
struct frame_input {
	size_t digits; /* that a frame must have */
	unsigned long line_number;
	bool at_end;
	bool after_return; /* the last line ended in a CR, to which a LF may still belong */
	struct line_buffer buffer;
};

/* Reads once, and sets `at_end` at the end. Fails if the read does, or a line exceeds 64 KiB. */
int frame_input_read(struct frame_input *input, struct error *error);
/* Returns 1 with a frame in `hex`, 0 if no whole line is left, or -EINVAL for a faulty line. */
int frame_input_next(struct frame_input *input, const char **hex, struct error *error);
