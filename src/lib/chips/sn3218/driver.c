/* The chip is never read, and may have lost power at any time. No register changes its current. */
#include "lib/chips/sn3218/sn3218.h"

#include "util/channels.h"

static uint16_t full_duty(const struct wanted *wanted)
{
	const struct settings *settings = wanted->settings;

	if (!settings->current_is_average)
		return UINT8_MAX;
	return (uint16_t)(UINT8_MAX * settings->value[SETTING_CURRENT] /
			  chip_current(wanted->chip, settings));
}

/* Returns whether the chip needs a latch to show the levels and the outputs' enables. */
static bool put_light(const struct wanted *wanted, struct steps *steps)
{
	const uint64_t outputs = wanted->settings->value[SETTING_OUTPUTS];
	bool stale = !steps->cache.known[UPDATE];

	for (unsigned i = 0; i < CHANNELS; i++)
		stale |= steps_put(steps, PWM + i, wanted->duty[i]);
	for (unsigned i = 0; i < CHANNELS / OUTPUTS_PER_REGISTER; i++)
		stale |= steps_put(steps, LEDCTRL + i,
				   (unsigned)(outputs >> (i * OUTPUTS_PER_REGISTER) &
					      all_channels(OUTPUTS_PER_REGISTER)));
	return stale;
}

/*
 * The levels are latched before the chip runs, so that its old ones do not flash. They are latched
 * again after that, since nothing says that a latch works in shutdown.
 */
static void plan(const struct wanted *wanted, struct steps *steps)
{
	if (wanted->asleep)
		steps_put(steps, SHUTDOWN, 0);
	steps_barrier(steps);
	if (put_light(wanted, steps))
		steps_latch(steps, UPDATE);
	if (wanted->asleep || shadow_is(&steps->cache, SHUTDOWN, SHUTDOWN_RUN))
		return;
	steps_command(steps, SHUTDOWN, SHUTDOWN_RUN);
	steps_command(steps, UPDATE, 0);
}

const struct driver sn3218_driver = {
	.plan = plan,
	.plan_reset = driver_plain_reset,
	.follow_write = driver_plain_follow_write,
	.full_duty = full_duty,
	.draw = driver_plain_draw,
};
