/* The keys of input devices, by the kernel's names and numbers. */
#pragma once

#include <stdint.h>

#include "util/error.h"

/* Reads a number, or a name such as KEY_PROG1 or BTN_0 in any case. "KEY_" may be left out. */
int key_name_parse(const char *text, uint16_t *code, struct error *error);
