/* The GPIO line on a chip's enable pin, or the pin of a simulated chip. */
#pragma once

#include "lib/bus/gpio.h"
#include "lib/io/connection.h"

/* Zeroed, it holds no line. */
struct enable_line {
	struct gpio_line gpio;
	char raised[GPIO_NAME_SIZE]; /* the name of the line that we hold high, or "" */
};

/* Holds the line `name` high, in place of any other, and waits for the chip. "" holds none. */
int enable_raise(struct enable_line *line, struct connection *connection,
		 const char name[GPIO_NAME_SIZE]);
/* Checks the chip's ID. Restarts a chip that stays silent, unless another one needs the line. */
int enable_check_id(struct enable_line *line, struct connection *connection);
/* Fails with -EBUSY if another chip that is open shares the line. */
int enable_require_unshared(const struct enable_line *line, struct connection *connection);
/* Powers the chip down. If the chip named in `other` still needs the line, it stays high. */
int enable_lower(struct enable_line *line, struct connection *connection,
		 char other[BUS_NAME_SIZE]);
void enable_release(struct enable_line *line);
/* Lets other chips lower the line, until this one is opened again. */
void enable_end_need(const struct connection *connection);
