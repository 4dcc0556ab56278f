#include "util/rate.h"

#include "util/clock.h"

#define SLOT_TIME (SECOND / (RATE_SLOTS - 1))

void rate_add(struct rate *rate, double amount, uint64_t now)
{
	if (now < rate->last)
		now = rate->last;
	if (now - rate->last > SECOND || rate->first_amount == 0)
		*rate = (struct rate){.last = now, .start = now, .first_amount = amount};
	for (uint64_t slot = rate->last / SLOT_TIME + 1; slot <= now / SLOT_TIME; slot++)
		rate->sums[slot % RATE_SLOTS] = 0;
	rate->sums[now / SLOT_TIME % RATE_SLOTS] += amount;
	rate->last = now;
}

double rate_per_second(const struct rate *rate, uint64_t now)
{
	double sum = 0;

	if (now < rate->last)
		now = rate->last;

	const uint64_t age = now - rate->start;
	const uint64_t idle_slots = now / SLOT_TIME - rate->last / SLOT_TIME;

	for (uint64_t back = 0; idle_slots + back < RATE_SLOTS; back++)
		sum += rate->sums[(rate->last / SLOT_TIME + RATE_SLOTS - back) % RATE_SLOTS];
	if (age >= SECOND) {
		const uint64_t length = earlier(age, SECOND + now % SLOT_TIME);

		return sum * (double)SECOND / (double)length;
	}

	/* In the first second, go by the pace so far. One amount alone has no pace. */
	const double pace = age ? (sum - rate->first_amount) * (double)SECOND / (double)age : 0;

	return pace > sum ? pace : sum;
}
