/*
 * Taking an AW210xx over from another driver without brightening any pin. Light is counted here as
 * the product of the current registers and the share of time on.
 */
#include <math.h>

#include "lib/chips/aw210xx/aw210xx.h"

/* Keeps floating-point error from costing a whole step. */
#define SLACK 1e-6
/* A share may grow by this factor on its way to a level and back. */
#define LEVEL_ROUNDING 1.005

static unsigned cached_full_duty(const struct aw210xx *map, const struct shadow *cache)
{
	return aw210xx_resolution_duty(cache->value[map->gcr] & map->resolution_mask);
}

/* Only the level registers can be read, though the other driver may not have latched them. */
static unsigned own_duty(const struct aw210xx *map, const struct shadow *cache, unsigned channel)
{
	const unsigned gcr2 = cache->value[map->gcr2];
	const uint16_t *bytes = &cache->value[aw210xx_level_at(map, gcr2, channel)];
	const unsigned high = aw210xx_level_bytes(map, gcr2) == 2 ? bytes[1] : 0;

	return (high << 8 | bytes[0]) & cached_full_duty(map, cache);
}

/* Whether a pattern may be changing the engine's level, which cannot be read. */
static bool engine_moves(unsigned patcfg)
{
	return (patcfg & PATCFG_ENABLE) && (patcfg & (PATCFG_AUTO | PATCFG_RAMP));
}

static unsigned least_engine_duty(const struct aw210xx *map, const struct shadow *cache)
{
	const unsigned patcfg = cache->value[map->patcfg];
	const unsigned high = cache->value[map->patcfg + ENGINE_HIGH];
	const unsigned low = cache->value[map->patcfg + ENGINE_LOW];

	if (engine_moves(patcfg))
		return low < high ? low : high;
	if (patcfg & PATCFG_ENABLE)
		return patcfg & PATCFG_SWITCH ? high : low;
	return (high << 8 | low) & cached_full_duty(map, cache);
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

static double cached_light(const struct chip *chip, const struct shadow *cache, unsigned channel)
{
	const struct aw210xx *map = chip->variant;
	const uint16_t *value = cache->value;
	const bool is_member = aw210xx_cached_members(chip, cache) & channel_bit(channel);
	const bool shares_color =
		is_member && !(aw210xx_cached_groups(map, cache) & map->own_colors_bit);
	const unsigned scale =
		value[shares_color ? map->patcfg + ENGINE_COLOR + channel % 3 : map->col + channel];
	const unsigned balance = map->white_balance ? value[map->white_balance + channel % 3] : 1;
	const double current = value[map->gccr] * balance * scale;
	const unsigned duty =
		is_member ? least_engine_duty(map, cache) : own_duty(map, cache, channel);

	if (value[map->sscr] >> (SSCR_FORCED_SHIFT + channel / map->forced_duty_span) & 1)
		return current;
	return current * duty / (cached_full_duty(map, cache) + 1.0);
}

static double group_duty(const struct wanted *wanted)
{
	const uint64_t *value = wanted->settings->value;
	const uint64_t manual = value[SETTING_MANUAL_PATTERN];
	const enum setting_id end =
		manual & PATCFG_SWITCH ? SETTING_PATTERN_MAX : SETTING_PATTERN_MIN;
	const uint64_t level = value[manual ? end : SETTING_GROUP_LEVEL];

	return quantize_share(level, wanted->full_duty) / (wanted->full_duty + 1.0);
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
	const bool forced = aw210xx_forced_channels(wanted) & channel_bit(channel);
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

	*found = (struct found_light){.awake = cache->value[map->gcr] & GCR_CHIPEN};
	if (found->awake && engine_moves(cache->value[map->patcfg]))
		found->in_pattern = aw210xx_cached_members(chip, cache);
	if (!found->awake || saves_power(chip, cache) || !aw210xx_dimmed_current(wanted))
		return;
	for (unsigned i = 0; i < chip->channels; i++)
		found->share[i] = share_within(wanted, i, cached_light(chip, cache, i));
}

bool aw210xx_hides_levels(const struct wanted *wanted, const struct shadow *cache)
{
	const struct aw210xx *map = wanted->chip->variant;

	if (cache->known[map->update])
		return false;

	const uint64_t members = aw210xx_cached_members(wanted->chip, cache);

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
