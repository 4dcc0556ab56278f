/* The GPIO line on a chip's enable pin, or the pin of a simulated chip. */
#pragma once

#include "lib/io/connection.h"

struct enable_line {
	int fd;			     /* -1 for none, or GPIO_SHARED */
	char raised[GPIO_NAME_SIZE]; /* the name of the line that we hold high, or "" */
};

/* Holds the line `name` high, in place of any other, and waits for the chip. "" holds none. */
int enable_raise(struct enable_line *line, struct connection *connection,
		 const char name[GPIO_NAME_SIZE]);
/* Powers the chip down. Fails with -EBUSY if another chip in use shares the line. */
int enable_lower(struct enable_line *line, struct connection *connection);
void enable_release(struct enable_line *line);
