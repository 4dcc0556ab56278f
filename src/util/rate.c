#include "util/rate.h"

#include "util/clock.h"

void meter_add(struct meter *meter, double amount, uint64_t now)
{
	const uint64_t length = now - meter->window_start;

	if (length >= SECOND)
		*meter = (struct meter){now, 0, meter->sum * (double)SECOND / (double)length};
	meter->sum += amount;
}

double meter_rate(const struct meter *meter, uint64_t now)
{
	const uint64_t length = now - meter->window_start;

	if (length >= 2 * SECOND)
		return 0;
	return length > SECOND ? meter->sum * (double)SECOND / (double)length : meter->rate;
}
