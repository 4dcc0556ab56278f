#include "lib/chips/common/quantize.h"

#include <assert.h>
#include <math.h>

#include "lib/chips/common/setting.h"

unsigned quantize_share(uint64_t share, unsigned full)
{
	const unsigned scaled = (unsigned)((share * full + WHOLE_SHARE / 2) / WHOLE_SHARE);

	return share && !scaled ? 1 : scaled;
}

unsigned quantize_time(const uint32_t *times, unsigned count, uint32_t time)
{
	unsigned best = 0;

	assert(count > 0);
	for (unsigned i = 1; i < count; i++)
		if (quantize_distance(times[i], time) < quantize_distance(times[best], time))
			best = i;
	return best;
}

struct product quantize_product(double amount, unsigned max_fine)
{
	/* Keeps a whole amount that was worked out in floating point whole. */
	const double slack = 1e-9;
	const unsigned coarse = amount > slack ? (unsigned)ceil(amount - slack) : amount > 0;

	if (coarse == 0 || max_fine == 0)
		return (struct product){coarse, max_fine};

	const unsigned fine = (unsigned)(amount * max_fine / coarse + 0.5);
	/* At least 1, and what the coarse value below gave at its best. */
	const unsigned least = coarse == 1 ? 1 : (max_fine * (coarse - 1) + coarse - 1) / coarse;

	return (struct product){coarse, fine > least ? fine : least};
}
