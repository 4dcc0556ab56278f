#pragma once

#include <pthread.h>
#include <stdbool.h>

#include "util/clock.h"

/* Starts a thread with a small stack: the usual 8 MiB are much of a 32-bit address space. */
static inline bool thread_start(pthread_t *thread, void *(*run)(void *context), void *context)
{
	pthread_attr_t attributes;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, (size_t)256 * 1024);

	const bool started = pthread_create(thread, &attributes, run, context) == 0;

	pthread_attr_destroy(&attributes);
	return started;
}

/* Returns whether it has ended by `deadline`. ThreadSanitizer lacks pthread_clockjoin_np(). */
static inline bool thread_join_by(pthread_t thread, uint64_t deadline)
{
	while (pthread_tryjoin_np(thread, NULL) != 0) {
		if (clock_now() >= deadline)
			return false;
		clock_wait(MILLISECOND);
	}
	return true;
}
