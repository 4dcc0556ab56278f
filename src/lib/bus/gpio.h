/* One output line, through the GPIO character device. */
#pragma once

#include <stdbool.h>

#include "util/error.h"

/* In place of a descriptor: another of our devices holds the line, and keeps it high. */
#define GPIO_SHARED (-2)

/*
 * Takes a line and leaves its level as it is. `name` is a line's name, a Raspberry Pi's GPIO
 * number, or CHIP:LINE with a chip's name, label or path. `fd` becomes a descriptor or GPIO_SHARED.
 */
int gpio_request(const char *name, int *fd, bool *is_high, struct error *error);
int gpio_drive(int fd, bool high, struct error *error);
