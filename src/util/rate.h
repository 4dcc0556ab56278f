/* How much of something there was in about the last second. */
#pragma once

#include <stdint.h>

/* A second's worth of whole slots, and the one that is filling. */
#define RATE_SLOTS 11

struct rate {
	uint64_t last;	     /* when something was last added */
	uint64_t start;	     /* of the activity, which a pause of a second ends */
	double first_amount; /* added at `start` */
	double sums[RATE_SLOTS];
};

void rate_add(struct rate *rate, double amount, uint64_t now);
/* Returns the amount per second, or 0 once nothing has been added for about a second. */
double rate_per_second(const struct rate *rate, uint64_t now);
