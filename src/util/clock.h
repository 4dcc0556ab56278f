/* Times are microseconds of CLOCK_MONOTONIC, which setting the date does not move. */
#pragma once

#include <errno.h>
#include <stdint.h>
#include <time.h>

#define MILLISECOND UINT64_C(1000)
#define SECOND UINT64_C(1000000)
#define MINUTE (60 * SECOND)
#define NEVER UINT64_MAX

static inline uint64_t clock_now(void)
{
	struct timespec now = {0};

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * SECOND + (uint64_t)now.tv_nsec / 1000;
}

/* Returns what to add to clock_now() for the wall clock's time. The sum may wrap around. */
static inline uint64_t clock_wall_offset(void)
{
	struct timespec wall = {0};

	clock_gettime(CLOCK_REALTIME, &wall);
	return (uint64_t)wall.tv_sec * SECOND + (uint64_t)wall.tv_nsec / 1000 - clock_now();
}

static inline struct timespec clock_timespec(uint64_t time)
{
	return (struct timespec){.tv_sec = (time_t)(time / SECOND),
				 .tv_nsec = (long)(time % SECOND * 1000)};
}

static inline void clock_wait(uint64_t duration)
{
	struct timespec left = clock_timespec(duration);

	while (nanosleep(&left, &left) < 0 && errno == EINTR)
		continue;
}

static inline uint64_t earlier(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}
