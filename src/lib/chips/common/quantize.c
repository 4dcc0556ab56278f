/* What all drivers do alike. */
#include <math.h>

#include "lib/chips/chip.h"

void steps_put_fields(struct steps *steps, const struct chip *chip, const struct wanted *wanted)
{
	for (size_t i = 0; i < chip->setting_count; i++) {
		const struct setting *row = &chip->settings[i];

		if (row->mask &&
		    (wanted->settings->named[row->id] || !wanted->written_by_hand[row->address]))
			steps_put_bits(steps, row->address, row->mask,
				       (unsigned)wanted->settings->value[row->id]);
	}
}

static uint32_t distance(uint32_t a, uint32_t b)
{
	return a > b ? a - b : b - a;
}

unsigned nearest_time(const uint32_t *times, unsigned count, uint32_t time)
{
	unsigned best = 0;

	for (unsigned i = 1; i < count; i++)
		if (distance(times[i], time) < distance(times[best], time))
			best = i;
	return best;
}

unsigned split_fine(double amount, unsigned most, unsigned *coarse)
{
	/* Keeps a whole amount that was worked out in floating point whole. */
	const double slack = 1e-9;

	*coarse = (unsigned)ceil(amount - slack);
	if (*coarse == 0)
		*coarse = amount > 0;
	if (*coarse == 0 || most == 0)
		return most;

	const unsigned fine = (unsigned)(amount * most / *coarse + 0.5);
	/* At least what the coarse value below gave at its best. */
	const unsigned least = (most * (*coarse - 1) + *coarse - 1) / *coarse;

	return fine > least ? fine : least ? least : 1;
}
