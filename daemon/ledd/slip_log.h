/* Logs the likely slips in requests, whose answer stays a bare ok. */
#pragma once

#include "protocol/request.h"

#define MAX_LOGGED_SLIPS 32

/* Starts as zeros. */
struct slip_log {
	size_t hashes[MAX_LOGGED_SLIPS];
	size_t count;
	uint64_t since;
};

/* A script may repeat its slip without end, so each is logged once an hour, and only so many. */
void slip_log_add(struct slip_log *log, const struct answer *answer, uint64_t now);
