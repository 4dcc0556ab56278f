/* One output line, through the GPIO character device. */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/* Another of our devices holds the line, and keeps it high. */
#define GPIO_SHARED (-2)

/*
 * `name` is a line's name, a Raspberry Pi's GPIO number, or CHIP:LINE with a chip's name, label or
 * path. The line is left as it is. `fd` becomes a descriptor or GPIO_SHARED.
 */
int gpio_request(const char *name, int *fd, bool *is_high, struct error *error);
int gpio_drive(int fd, bool high, struct error *error);
