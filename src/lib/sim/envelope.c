#include "lib/sim/envelope.h"

#include <math.h>

double sim_envelope_height(const struct sim_envelope *envelope,
			   const struct sim_envelope_shape *shape)
{
	const unsigned phase = envelope->phase % SIM_PHASES;
	const uint32_t length_us = shape->phase_us[phase];
	double progress = 1;

	if (!shape->stepped && envelope->elapsed_us < length_us)
		progress = (double)envelope->elapsed_us / length_us;

	if (phase == SIM_RISE)
		return progress;
	if (phase == SIM_FALL)
		return 1 - progress;
	return phase == SIM_ON ? 1 : 0;
}

static void widen(struct sim_span *span, double height)
{
	span->lowest = fmin(span->lowest, height);
	span->highest = fmax(span->highest, height);
}

/* Returns the time that is left. The final repeat is never skipped. */
static uint64_t skip_cycles(struct sim_envelope *envelope, const struct sim_envelope_shape *shape,
			    uint64_t period_us, uint64_t left_us)
{
	uint64_t cycles = period_us > 0 ? left_us / period_us : UINT64_MAX;

	if (shape->repeats > 0) {
		const uint32_t spare = envelope->repeats_done < shape->repeats
					       ? shape->repeats - envelope->repeats_done - 1
					       : 0;

		if (cycles > spare)
			cycles = spare;
		envelope->repeats_done += (uint32_t)cycles;
	}
	return left_us - cycles * period_us;
}

bool sim_envelope_advance(struct sim_envelope *envelope, const struct sim_envelope_shape *shape,
			  uint64_t elapsed_us, struct sim_span *span)
{
	uint64_t left_us = elapsed_us + envelope->elapsed_us;
	uint64_t period_us = 0;

	for (unsigned phase = 0; phase < SIM_PHASES; phase++)
		period_us += shape->phase_us[phase];
	span->lowest = span->highest = sim_envelope_height(envelope, shape);

	if (period_us == 0 && shape->repeats == 0 && !shape->holds)
		return false;

	for (unsigned phases_passed = 0;; phases_passed++) {
		const unsigned phase = envelope->phase % SIM_PHASES;
		const uint32_t length_us = shape->phase_us[phase];
		const bool is_last = phase == shape->last_phase;

		/* One whole cycle is walked first, so that the span covers it. */
		if (phases_passed == SIM_PHASES)
			left_us = skip_cycles(envelope, shape, period_us, left_us);

		envelope->elapsed_us = left_us < length_us ? (uint32_t)left_us : length_us;
		widen(span, sim_envelope_height(envelope, shape));
		if (left_us < length_us || (is_last && shape->holds))
			return false;
		if (is_last && shape->repeats > 0 && ++envelope->repeats_done >= shape->repeats)
			return true;
		left_us -= length_us;
		envelope->phase = (uint8_t)((phase + 1) % SIM_PHASES);
	}
}
