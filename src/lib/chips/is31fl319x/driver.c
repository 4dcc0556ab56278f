/* These chips must never be read, and may have lost power at any time. */
#include "lib/chips/is31fl319x/is31fl319x.h"

#include "util/channels.h"

/* No register: CONFIG1 as the last command left it, which a later one cannot read. */
#define SHADOW_LAST_MODES SHADOW_NOTES
/* No register: the steps of current that the last command's levels were meant for, or 0. */
#define SHADOW_LAST_STEPS (SHADOW_NOTES + 1)

#define CONFIG1_BREATHING 0x70U
#define CONFIG1_AUDIO 0x04U
#define CONFIG2_CS_SHIFT 4

static int check_settings(const struct chip *chip, const struct settings *settings,
			  const char **key, struct error *error)
{
	(void)chip;
	*key = "breathing-mark";
	if (settings->value[SETTING_BREATHING_MARK] && settings->value[SETTING_CASCADE])
		return refuse(
			error,
			"breathing-mark needs the pin on which a cascade slave takes its clock");
	return 0;
}

static int check_patterns(const struct wanted *wanted, struct error *error)
{
	if (wanted->settings->value[SETTING_AUDIO])
		return refuse(error, "the %s runs no pattern together with audio",
			      wanted->chip->name);
	if (pattern_most_repeats(wanted->patterns) > 1)
		return refuse(error, "the %s runs a pattern once or for ever, and cannot count",
			      wanted->chip->name);
	return 0;
}

/* The codes run down from 20 mA, then down again from 40 mA. */
static unsigned current_code(unsigned steps_of_5ma)
{
	return (12 - steps_of_5ma) % 8;
}

static bool may_carry_more(const struct shadow *cache, unsigned steps_of_5ma)
{
	const unsigned code = cache->value[CONFIG2] >> CONFIG2_CS_SHIFT & 7;

	return !cache->known[CONFIG2] || (11 - code) % 8 + 1 > steps_of_5ma;
}

/* Audio may light an output whose level is 0, so with audio such an output is switched off. */
static bool put_enables(const struct wanted *wanted, struct steps *steps)
{
	/* Each three outputs have four bits, and the ninth bit is the first of LEDCTRL2. */
	unsigned bits = 0;

	for (unsigned i = 0; i < wanted->chip->channels; i++)
		if ((wanted->settings->value[SETTING_OUTPUTS] & channel_bit(i)) &&
		    (wanted->duty[i] || !wanted->settings->value[SETTING_AUDIO]))
			bits |= 1U << (i + i / 3);

	bool changed = steps_put(steps, LEDCTRL, bits & 0xff);

	if (wanted->chip->channels > 6)
		changed |= steps_put(steps, LEDCTRL2, bits >> 8);
	return changed;
}

static unsigned breathing_groups(const struct wanted *wanted)
{
	return (unsigned)channels_to_groups(pattern_channels(wanted->patterns), 3);
}

/*
 * Latched levels show in full on outputs that do not breathe. So those that start are switched
 * before the latch, and those that stop after it. Returns whether the times must be latched.
 */
static bool put_light(const struct wanted *wanted, struct steps *steps)
{
	const struct shadow *cache = &steps->cache;
	const unsigned breathing = breathing_groups(wanted) * CONFIG1_BREATHES;
	const unsigned modes =
		driver_fields(wanted->chip, wanted->settings, CONFIG1).bits | breathing;
	const unsigned last = cache->known[SHADOW_LAST_MODES] ? cache->value[SHADOW_LAST_MODES] : 0;
	bool restart = wanted->restart;
	bool stale = !cache->known[UPDATE];

	/* Audio, which ignores the levels, ends before outputs that it had off come on. */
	if (breathing || (last & ~modes & CONFIG1_AUDIO))
		restart |= steps_put(steps, CONFIG1, modes | (last & CONFIG1_BREATHING));
	steps_barrier(steps);
	if (breathing)
		restart |= is31fl319x_put_times(wanted, steps);
	for (unsigned i = 0; i < wanted->chip->channels; i++)
		stale |= steps_put(steps, PWM + i, wanted->duty[i]);
	stale |= put_enables(wanted, steps);
	if (stale)
		steps_latch(steps, UPDATE);
	steps_put(steps, CONFIG1, modes);
	shadow_set(&steps->cache, SHADOW_LAST_MODES, modes);
	steps_barrier(steps);
	return breathing && restart;
}

/* Returns RAMP, which says whether and where the wanted patterns stop. */
static unsigned wanted_holds(const struct wanted *wanted)
{
	unsigned ramp = 0;

	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++) {
		const struct pattern *pattern = &wanted->patterns[slot];
		/* Holding in the dark after the first cycle is the only counting that it can do. */
		const unsigned hold =
			pattern->repeat || wanted->stops_dark
				? RAMP_HOLDS | RAMP_HOLDS_DARK
				: (unsigned)wanted->settings->value[SETTING_PATTERN_HOLD];

		ramp |= hold * (unsigned)channels_to_groups(pattern->channels, 3);
	}
	return ramp;
}

/* A new hold would act on a pattern in mid-cycle, or on one that has stopped already. */
static bool changes_holds(const struct wanted *wanted, const struct shadow *cache)
{
	const unsigned mask = breathing_groups(wanted) * (RAMP_HOLDS | RAMP_HOLDS_DARK);

	return mask && !wanted->stops_dark && !shadow_has(cache, RAMP, mask, wanted_holds(wanted));
}

/*
 * A reset between any two writes makes the chip dark, shut down and set to 20 mA. So the current
 * is sent after the levels and before it runs; and once more after that, since a reset just before
 * the start would leave later frames running at 20 mA.
 */
static void plan(const struct wanted *wanted, struct steps *steps)
{
	const struct settings *settings = wanted->settings;
	const unsigned limit = chip_current_code(wanted->chip, settings);
	const unsigned last = steps->cache.value[SHADOW_LAST_STEPS];
	/* The old levels must not show at a higher current. */
	const unsigned meanwhile = last && last < limit ? last : limit;
	const unsigned others = driver_fields(wanted->chip, settings, CONFIG2).bits;
	const unsigned config2 = current_code(limit) << CONFIG2_CS_SHIFT | others;
	const unsigned mark = driver_fields(wanted->chip, settings, MARK).bits;

	/* Almost any write could brighten what other software has left, so that goes dark first. */
	if (wanted->asleep || !last)
		steps_put(steps, SHUTDOWN, 0);

	const bool starts = !wanted->asleep && !shadow_is(&steps->cache, SHUTDOWN, SHUTDOWN_RUN);

	/* The mark and a slave's clock share a pin, so the one goes before the other comes. */
	if (!mark)
		steps_put(steps, MARK, 0);
	steps_barrier(steps);
	steps_note(steps, SHADOW_LAST_STEPS, meanwhile);
	if (may_carry_more(&steps->cache, limit))
		steps_command(steps, CONFIG2, current_code(meanwhile) << CONFIG2_CS_SHIFT | others);

	const bool restart = put_light(wanted, steps) || changes_holds(wanted, &steps->cache);

	if (starts) {
		steps_command(steps, CONFIG2, config2);
		steps_command(steps, SHUTDOWN, SHUTDOWN_RUN);
		steps_command(steps, CONFIG2, config2);
	}
	steps_put(steps, CONFIG2, config2);
	steps_barrier(steps);
	steps_note(steps, SHADOW_LAST_STEPS, limit);
	steps_put(steps, MARK, mark);
	steps->starts_engine = !wanted->asleep &&
			       (wanted->restart || !wanted->runs_already || !last) &&
			       (restart || (starts && pattern_channels(wanted->patterns)));
	if (steps->starts_engine)
		steps_command(steps, TIME_UPDATE, 0);
	/* Released before the restart, a held pattern would flash. */
	if (pattern_channels(wanted->patterns))
		steps_put(steps, RAMP, wanted_holds(wanted));
}

const struct driver is31fl319x_driver = {
	.plan = plan,
	.plan_reset = driver_plain_reset,
	.follow_write = driver_plain_follow_write,
	.check_settings = check_settings,
	.draw = driver_plain_draw,
	.fit_times = is31fl319x_fit_times,
	.fit_delay = is31fl319x_fit_delay,
	.check_patterns = check_patterns,
};
