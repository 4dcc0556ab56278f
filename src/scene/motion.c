#include "scene/motion.h"

#include <math.h>

#include "util/clock.h"

/* Returns when a staggered pixel has run its cycles. By the wall clock, they have no number. */
static uint64_t own_end(const struct scene_params *params)
{
	return params->follows_clock ? NEVER : params_cycles_time(params);
}

struct pixel_value motion_pixel(const struct scene_params *params, size_t index, size_t count,
				unsigned width, uint64_t time)
{
	const uint64_t delay = params->stagger * index;

	if (params->stagger && (time < delay || time - delay >= own_end(params)))
		return effect_background(params, index, width);
	return params->effect->value(params, index, count, width, time - delay);
}

uint64_t motion_next_change(const struct scene_params *params, size_t count, uint64_t time)
{
	uint64_t next = NEVER;

	if (!params->stagger)
		return params->effect->next_change(params, count, time);
	for (size_t i = 0; i < count && next > time; i++) {
		const uint64_t delay = params->stagger * i;

		if (time < delay)
			return earlier(next, delay);
		if (time - delay >= own_end(params))
			continue;

		const uint64_t own = earlier(
			params->effect->next_change(params, count, time - delay), own_end(params));

		next = own == NEVER ? next : earlier(next, own + delay);
	}
	return next;
}

uint64_t motion_lag(const struct scene_params *params, size_t count)
{
	return count ? params->stagger * (count - 1) : 0;
}

void motion_approach(struct scene_params *params, const struct scene_params *old, uint64_t old_time)
{
	const double apart = percent_of(params->value) - params_value_at(old, old_time);
	const double distance = params->effect->value_wraps ? remainder(apart, 100) : apart;
	const uint64_t whole = params->phase[distance > 0 ? PHASE_RISE : PHASE_FALL];

	params->travel = (struct travel){
		.distance = distance, .length = (uint64_t)(fabs(distance) / 100 * (double)whole)};
}
