#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct unit {
	const char *name; /* "" if the unit may be left out; NULL ends a table */
	uint64_t factor;
};

/*
 * Reads "15mA", "1.5 s", "1,5s" or "4k7" into the smallest unit, rounded down.
 * "1,500" could be either of two numbers, and is refused.
 */
bool parse_quantity(const char *text, const struct unit *units, uint64_t *value);
/* Writes value / factor without trailing zeros, then the unit. `factor` is a power of ten. */
void format_quantity(char *text, size_t size, uint64_t value, uint64_t factor, const char *unit);

/* Decimal digits only. */
bool parse_decimal(const char *text, uint32_t max, uint32_t *value);
/* Hex digits only. */
bool parse_hex(const char *text, uint32_t max, uint32_t *value);
/* Hex after 0x, else decimal. */
bool parse_integer(const char *text, uint32_t max, uint32_t *value);
bool parse_boolean(const char *text, bool *value);
