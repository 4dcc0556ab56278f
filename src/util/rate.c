#include "util/rate.h"

#include "util/clock.h"

void rate_add(struct rate *rate, double amount, uint64_t now)
{
	const uint64_t length = now - rate->window_start;

	if (length >= SECOND)
		*rate = (struct rate){now, 0, rate->sum * (double)SECOND / (double)length};
	rate->sum += amount;
}

double rate_per_second(const struct rate *rate, uint64_t now)
{
	const uint64_t length = now - rate->window_start;

	if (length >= 2 * SECOND)
		return 0;
	return length > SECOND ? rate->sum * (double)SECOND / (double)length : rate->per_second;
}
