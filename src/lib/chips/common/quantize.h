/* Rounds real amounts to the values that a register can hold. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

static inline uint32_t quantize_distance(uint32_t a, uint32_t b)
{
	return a > b ? a - b : b - a;
}

/* Whether a duty value gives an exact one well enough for dimming=auto: within 3%. */
static inline bool quantize_is_near(double duty, double exact)
{
	return duty >= exact * 0.97 && duty <= exact * 1.03;
}

/* Returns a share, in millionths, as a value up to `full`. A share above 0 never rounds to 0. */
unsigned quantize_share(uint64_t share, unsigned full);
/* Returns the index of the nearest of `count` times. */
unsigned quantize_time(const uint32_t *times, unsigned count, uint32_t time);

struct product {
	unsigned coarse;
	unsigned fine;
};

/*
 * Splits `amount` into the smallest coarse value that can make it, times a fine value over
 * `max_fine`. The product never falls as the amount rises.
 */
struct product quantize_product(double amount, unsigned max_fine);
