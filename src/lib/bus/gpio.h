/* One output line, through the GPIO character device. Several chips may share it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "util/error.h"

#define GPIO_ID_SIZE 48

/* One chip's use of a line. Zeroed, it has none. */
struct gpio_line {
	char id[GPIO_ID_SIZE]; /* "gpiochip0:17", for every name of the line; "" for none */
	int chip_fd;	       /* carries the lock that tells others of this use */
	uint32_t offset;
	struct gpio_request *request; /* NULL while another program of ours holds the line high */
};

/*
 * Takes the line, unless another program of ours has it, and leaves its level as it is. `name` is a
 * line's name, a Raspberry Pi's GPIO number, or CHIP:LINE with a chip's name, label or path.
 */
int gpio_take(struct gpio_line *line, const char *name, bool *is_high, struct error *error);
/* Keeps new users out until gpio_share(). Returns false if the line has another user. */
bool gpio_reserve(const struct gpio_line *line);
void gpio_share(const struct gpio_line *line);
int gpio_drive(const struct gpio_line *line, bool high, struct error *error);
/* The kernel gets the line back when its last user in this process has closed it. */
void gpio_close(struct gpio_line *line);
