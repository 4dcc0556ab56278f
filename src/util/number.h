/* Numbers as text. A parse function returns false for bad text, or a number above `max`. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A struct, so that a function can return it. */
struct quantity_text {
	char text[32];
};

/* Returns value / factor without trailing zeros, then the unit. `factor` is a power of ten. */
struct quantity_text quantity_of(uint64_t value, uint64_t factor, const char *unit);

/* Reads decimal digits, with no sign or space. */
bool parse_decimal(const char *text, uint32_t max, uint32_t *value);
/* Reads hex digits, with no 0x. */
bool parse_hex(const char *text, uint32_t max, uint32_t *value);
/* Reads hex digits after 0x, or else decimal ones. */
bool parse_integer(const char *text, uint32_t max, uint32_t *value);
/* Reads yes, true, on or 1, and no, false, off or 0. */
bool parse_boolean(const char *text, bool *value);
