/* Light is counted here as the product of the current registers and the share of time on. */
#include "lib/chips/aw210xx/adopt.h"

#include <math.h>

#include "lib/chips/aw210xx/current.h"
#include "lib/chips/aw210xx/engine.h"
#include "util/channels.h"

/* Keeps floating-point error from costing a whole step. */
#define SLACK 1e-6
/* A share may grow by this factor on its way to a level and back. */
#define LEVEL_ROUNDING 1.005

static uint64_t cached_members(const struct chip *chip, const struct shadow *cache)
{
	return groups_to_channels(aw210xx_cached_groups(chip, cache), 3);
}

/* Only the level registers can be read, though the other driver may not have latched them. */
static double own_duty(const struct aw210xx *map, const struct shadow *cache, unsigned channel)
{
	const unsigned modes = cache->value[map->gcr2];
	const unsigned slot = modes & GCR2_RGBMD ? channel / 3 : channel;
	const unsigned full =
		aw210xx_resolution_duty(cache->value[map->gcr] & map->resolution_mask);

	if (!map->two_byte_levels || (modes & GCR2_SBMD))
		return cache->value[map->br + slot] / (full + 1.0);

	const unsigned low = cache->value[map->br + 2 * slot];
	const unsigned high = cache->value[map->br + 2 * slot + 1];

	return ((high << 8 | low) & full) / (full + 1.0);
}

/* Power-save may have stopped a group or forced duty, since it looks at the level registers. */
static bool saves_power(const struct chip *chip, const struct shadow *cache)
{
	const struct aw210xx *map = chip->variant;

	for (unsigned i = 0; i < chip->channels * (map->two_byte_levels ? 2 : 1); i++)
		if (cache->value[map->br + i])
			return false;
	return cache->value[map->gcr] & GCR_APSE;
}

static double cached_current(const struct chip *chip, const struct shadow *cache, unsigned channel)
{
	const struct aw210xx *map = chip->variant;
	const unsigned balance =
		map->white_balance ? cache->value[map->white_balance + channel % 3] : 1;

	return cache->value[map->gccr] * balance * aw210xx_cached_scale(chip, cache, channel);
}

static double group_duty(const struct wanted *wanted)
{
	const uint64_t *value = wanted->settings->value;
	const uint64_t manual = value[SETTING_MANUAL_PATTERN];
	const enum setting_id level = !manual		       ? SETTING_GROUP_LEVEL
				      : manual & PATCFG_SWITCH ? SETTING_PATTERN_MAX
							       : SETTING_PATTERN_MIN;

	return quantize_share(value[level], wanted->full_duty) / (wanted->full_duty + 1.0);
}

/* With dimming=auto, a level that is just below a duty value would be rounded up to it. */
static bool is_between_duties(double duty)
{
	return !quantize_is_near(ceil(duty), duty * LEVEL_ROUNDING);
}

/* Returns the greatest share of a channel's full light that gives no more than `light`. */
static double share_within(const struct wanted *wanted, unsigned channel, double light)
{
	const struct aw210xx *map = wanted->chip->variant;
	const uint64_t *value = wanted->settings->value;
	const bool grouped = value[SETTING_GROUP] >> (channel / 3) & 1;
	const bool shares_color = grouped && value[SETTING_GROUP_COLOR] != TRIPLE_OWN;
	const bool forced =
		aw210xx_forced_channels(wanted->chip, wanted->settings) & channel_bit(channel);
	const unsigned scale =
		shares_color ? setting_triple_byte(value[SETTING_GROUP_COLOR], channel)
			     : aw210xx_channel_scale(wanted->chip, wanted->settings, channel);
	double full = aw210xx_dimmed_current(wanted) * scale;
	double steps = wanted->full_duty;

	if (map->white_balance)
		full *= setting_triple_byte(value[SETTING_WHITE_BALANCE], channel);
	if (!forced)
		full *= grouped ? group_duty(wanted) : steps / (steps + 1);
	if (full <= 0)
		return 0;
	if (forced || shares_color)
		steps = 1;
	else if (value[SETTING_DIMMING] == DIMMING_FINE ||
		 (value[SETTING_DIMMING] == DIMMING_AUTO &&
		  aw210xx_current_steps(wanted, channel) &&
		  is_between_duties(light / full * steps)))
		steps *= scale;
	/* The current register carries the level then, and keeps at least one step of it. */
	if ((grouped || value[SETTING_RGB_MODE]) && light / full * scale + SLACK < 1)
		return 0;
	return fmin(1, floor(light / full * steps + SLACK) / steps);
}

void aw210xx_adopt(const struct wanted *wanted, const struct shadow *cache,
		   struct found_light *found)
{
	const struct chip *chip = wanted->chip;
	const struct aw210xx *map = chip->variant;
	const uint64_t members = cached_members(chip, cache);
	const uint64_t forced = groups_to_channels(cache->value[map->sscr] >> SSCR_FORCED_SHIFT,
						   map->forced_duty_span);
	bool moves = false;
	const double engine_duty = aw210xx_cached_engine_duty(chip, cache, &moves);

	*found = (struct found_light){.awake = cache->value[map->gcr] & GCR_CHIPEN};
	if (found->awake && moves)
		found->in_pattern = members;
	if (!found->awake || saves_power(chip, cache) || !aw210xx_dimmed_current(wanted))
		return;
	for (unsigned i = 0; i < chip->channels; i++) {
		const double duty = forced & channel_bit(i)    ? 1
				    : members & channel_bit(i) ? engine_duty
							       : own_duty(map, cache, i);

		found->share[i] = share_within(wanted, i, duty * cached_current(chip, cache, i));
	}
}

bool aw210xx_hides_levels(const struct wanted *wanted, const struct shadow *cache)
{
	const struct aw210xx *map = wanted->chip->variant;

	if (cache->known[map->update])
		return false;

	const uint64_t members = cached_members(wanted->chip, cache);

	/* A group hides its members' own levels, and a low resolution their upper bits. */
	if (wanted->takes_over)
		return members || !shadow_has(cache, map->gcr, map->resolution_mask,
					      aw210xx_resolution(wanted) & map->resolution_mask);
	/* This driver keeps the members' own levels at 0. */
	for_each_channel (i, members, wanted->chip->channels)
		if (own_duty(map, cache, i) > 0)
			return true;
	return false;
}
