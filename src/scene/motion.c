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
	const struct sample at = {params, count, time - delay, index, width};

	if (params->stagger && (time < delay || at.time >= own_end(params)))
		return effect_background(&at);
	return params->effect->value(&at);
}

uint64_t motion_next_change(const struct scene_params *params, size_t count, uint64_t time)
{
	struct sample at = {.params = params, .count = count, .time = time};
	uint64_t next = NEVER;

	if (!params->stagger)
		return params->effect->next_change(&at);
	for (size_t i = 0; i < count && next > time; i++) {
		const uint64_t delay = params->stagger * i;

		if (time < delay)
			return earlier(next, delay);
		at.time = time - delay;

		const uint64_t own = earlier(params->effect->next_change(&at), own_end(params));

		if (at.time < own_end(params) && own != NEVER)
			next = earlier(next, own + delay);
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
