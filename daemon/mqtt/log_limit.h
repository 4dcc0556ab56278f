/* Keeps whoever can publish a command from filling the log. */
#pragma once

#include <stdbool.h>

#include "util/clock.h"

/* So many lines may come at once, and after that one in each interval. */
#define LOG_LIMIT_BURST 10
#define LOG_LIMIT_INTERVAL (10 * SECOND)

/* It starts as zeros. */
struct log_limit {
	uint64_t paid_until; /* each line moves this on by an interval */
	unsigned long left_out;
};

/* Returns whether a line may be logged now. If so, sets how many were refused since the last. */
bool log_limit_allows(struct log_limit *limit, uint64_t now, unsigned long *left_out);
