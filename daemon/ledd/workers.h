/* A thread for each bus. A transfer can block for a second, so no other thread makes any. */
#pragma once

#include <stdatomic.h>

#include "output/dispatcher.h"

/* The owner provides `reports_fd`, an eventfd. The rest starts as zeros, and is never freed. */
struct workers {
	struct worker *list;
	size_t count;
	int reports_fd; /* becomes readable when a report should not wait for the next tick */
	atomic_bool somebody_waits;
};

/* Starts a thread for each of the dispatcher's queues that has none. */
int workers_start(struct workers *workers, const struct dispatcher *dispatcher,
		  struct error *error);
/* Wakes the threads whose queues were given work. */
void workers_wake(const struct workers *workers);
/* While somebody waits, every report makes `reports_fd` readable. */
void workers_expect(struct workers *workers, bool somebody_waits);
/* Joins the threads, after dispatcher_stop(). Gives up on a stuck bus after 3 s, with false. */
bool workers_join(struct workers *workers);
