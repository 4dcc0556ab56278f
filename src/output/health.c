#include "output/health.h"

#include "util/clock.h"

#define FIRST_COOLING SECOND

enum trouble trouble_of(int result)
{
	if (result == -ETIMEDOUT)
		return TROUBLE_STUCK_BUS;
	return result == -EREMOTEIO || result == -ENXIO || result == -ENODEV || result == -EIO
		       ? TROUBLE_NO_ANSWER
		       : TROUBLE_UNAVAILABLE;
}

const char *trouble_name(enum trouble trouble)
{
	static const char *const names[] = {"no-answer", "stuck-bus", "unavailable",
					    "over-temperature"};

	return names[trouble];
}

uint32_t fault_counts_troubles(const struct fault_counts *counts)
{
	uint32_t sum = 0;

	for (unsigned i = 0; i < TROUBLE_HEAT; i++)
		sum += counts->troubles[i];
	return sum;
}

void cooling_wait(struct cooling *cooling, uint64_t health_interval, uint64_t now)
{
	const bool again = cooling->wait && now < cooling->until + MINUTE + health_interval;

	cooling->waiting = true;
	cooling->wait = again ? earlier(2 * cooling->wait, MINUTE) : FIRST_COOLING;
	cooling->until = now + cooling->wait;
}
