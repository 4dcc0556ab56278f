/* How much of something there was in about the last second. */
#pragma once

#include <stdint.h>

struct meter {
	uint64_t window_start;
	double sum;
	double rate;
};

void meter_add(struct meter *meter, double amount, uint64_t now);
/* Per second. */
double meter_rate(const struct meter *meter, uint64_t now);
