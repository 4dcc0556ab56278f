/* When to try a connection again. */
#pragma once

#include "util/clock.h"
#include "util/error.h"

/* It starts as zeros, and is cleared again once a connection works. */
struct retry {
	uint64_t pause;
	struct error last;
};

/*
 * Logs why an attempt has failed, unless the last one failed alike. Returns the time of the next,
 * after a pause that doubles from `first` to `longest`.
 */
uint64_t retry_fail(struct retry *retry, const char *why, uint64_t first, uint64_t longest);
