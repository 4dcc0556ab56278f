#include "lib/chips/common/shared_fade.h"

#include <math.h>
#include <string.h>

#include "util/channels.h"

/* A fade that would move the shared register less often than this is smoother without it. */
#define LEAST_STEPS_A_PICTURE 0.5
/* Where a rising fade starts: low enough to last, and high enough that a step is within the lag. */
#define FIRST_STEP 12
#define FIRST_STEPS_A_PICTURE 0.6
#define RESCALE_ERROR 1.01

/* The least and greatest ratio of a channel's light in one picture to that in another. */
struct ratios {
	double least;
	double most;
};

/* Returns the factor by which all the light has grown, or 0 if the channels have moved apart. */
static double growth_since(const struct shared_fade *fade, const struct wanted *wanted,
			   const uint16_t *levels, uint16_t brightness)
{
	unsigned top = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		top = fade->level[i] > fade->level[top] ? i : top;
	if (!fade->level[top] || !fade->brightness)
		return 0;

	const double factor = (double)levels[top] / fade->level[top];

	/* The levels of both pictures were rounded. */
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		if (fabs(levels[i] - factor * fade->level[i]) > 2 * (1 + factor))
			return 0;
	return pow(factor * brightness / fade->brightness,
		   (double)wanted->settings->value[SETTING_GAMMA] / 1000);
}

/* Leaves the shared register of `held` out of account. */
static struct ratios compare(const struct wanted *exact, const struct wanted *held)
{
	struct ratios ratios = {INFINITY, 0};

	for (unsigned i = 0; i < exact->chip->channels; i++) {
		const double light = driver_light(exact, i);
		const double held_light = driver_light(held, i);

		if (light == 0 && held_light == 0)
			continue;

		const double ratio = held_light > 0 ? light / held_light : INFINITY;

		ratios = (struct ratios){fmin(ratios.least, ratio), fmax(ratios.most, ratio)};
	}
	return ratios;
}

static bool moves_enough(double step, double growth)
{
	return step * fabs(growth - 1) >= LEAST_STEPS_A_PICTURE;
}

static bool move_shared_register(struct shared_fade *fade, double growth, struct wanted *wanted)
{
	const struct wanted *sent = &fade->sent;
	struct wanted held = *wanted;

	held.current_share = sent->current_share;
	held.current_trim = sent->current_trim;
	held.refined = sent->refined;
	memcpy(held.duty, sent->duty, sizeof(held.duty));
	memcpy(held.exact_duty, sent->exact_duty, sizeof(held.exact_duty));

	const double steps = wanted->chip->driver->shared_steps(&held);
	const double last = sent->shared_step ? sent->shared_step : steps;
	const struct ratios ratios = compare(wanted, &held);
	const double step = growth > 1 ? fmax(last, floor(ratios.least * steps))
				       : fmin(last, ceil(ratios.most * steps));

	/* The coarse steps of a faint channel must not hold up the others for long. */
	const bool was_held_up = fade->is_held_up;

	fade->is_held_up = step == last && (growth > 1 ? ratios.most * steps >= last + 1
						       : ratios.least * steps <= last - 1);
	if ((was_held_up && fade->is_held_up) || step > steps || !moves_enough(step, growth) ||
	    step > ratios.least * steps * SHARED_FADE_LAG ||
	    step < ratios.most * steps / SHARED_FADE_LAG)
		return false;
	*wanted = held;
	wanted->shared_step = (unsigned)step;
	return true;
}

/* Gives the same light with the shared register at the end from which it has furthest to go. */
static void rescale(double growth, struct wanted *wanted)
{
	struct wanted held = *wanted;
	double top = 0;

	held.current_share = held.current_trim = 1;
	held.refined = all_channels(wanted->chip->channels);
	for (unsigned i = 0; i < wanted->chip->channels; i++) {
		held.exact_duty[i] = (wanted->refined & channel_bit(i) ? wanted->exact_duty[i]
								       : wanted->duty[i]) *
				     wanted->current_share * wanted->current_trim;
		top = fmax(top, held.exact_duty[i]);
	}

	const double steps = wanted->chip->driver->shared_steps(&held);
	const double lowest = fmax(FIRST_STEP, fmax(steps * top / held.full_duty,
						    FIRST_STEPS_A_PICTURE / (growth - 1)));
	const double step = growth > 1 ? fmin(steps, ceil(lowest)) : steps;

	for (unsigned i = 0; i < wanted->chip->channels; i++)
		held.exact_duty[i] *= steps / step;

	const struct ratios ratios = compare(wanted, &held);

	if (!moves_enough(step, growth) || step > ratios.least * steps * RESCALE_ERROR ||
	    step < ratios.most * steps / RESCALE_ERROR)
		return;
	*wanted = held;
	wanted->shared_step = (unsigned)step;
}

/* Going back to the shared register's full value moves it far, so the driver is told of it. */
static void leave_shared_register(const struct shared_fade *fade, struct wanted *wanted)
{
	if (fade->sent.shared_step)
		wanted->shared_step = wanted->chip->driver->shared_steps(wanted);
}

void shared_fade_follow(struct shared_fade *fade, const uint16_t *levels, uint16_t brightness,
			struct wanted *wanted)
{
	const double growth = growth_since(fade, wanted, levels, brightness);

	leave_shared_register(fade, wanted);
	if (growth > 0 && growth != 1 && !move_shared_register(fade, growth, wanted)) {
		rescale(growth, wanted);
		fade->is_held_up = false;
	}
	memcpy(fade->level, levels, sizeof(fade->level));
	fade->brightness = brightness;
	fade->sent = *wanted;
}

void shared_fade_end(struct shared_fade *fade, struct wanted *wanted)
{
	leave_shared_register(fade, wanted);
	fade->brightness = 0;
	fade->sent.shared_step = 0;
}
