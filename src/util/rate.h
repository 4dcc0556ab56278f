/* How much of something there was in about the last second. */
#pragma once

#include <stdint.h>

struct rate {
	uint64_t window_start;
	double sum;
	double per_second;
};

void rate_add(struct rate *rate, double amount, uint64_t now);
/* Returns the amount per second, or 0 once nothing has been added for a second or two. */
double rate_per_second(const struct rate *rate, uint64_t now);
