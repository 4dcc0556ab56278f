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

unsigned quantize_product(double amount, unsigned max_fine, unsigned *coarse)
{
	/* Keeps a whole amount that was worked out in floating point whole. */
	const double slack = 1e-9;

	*coarse = (unsigned)ceil(amount - slack);
	if (*coarse == 0)
		*coarse = amount > 0;
	if (*coarse == 0 || max_fine == 0)
		return max_fine;

	const unsigned fine = (unsigned)(amount * max_fine / *coarse + 0.5);
	/* At least what the coarse value below gave at its best. */
	const unsigned least = (max_fine * (*coarse - 1) + *coarse - 1) / *coarse;

	return fine > least ? fine : least ? least : 1;
}
