/*
 * The global current register alone carries the `current` limit. Every other scale is at most
 * 255/255, so no level or mode can pass it.
 */
#include "chips/aw210xx.h"

#include <math.h>

#define GCR_CHIPEN 0x01U
#define GCR_PWMRES 0x06U
#define PWMRES_9_BITS 0x02U
#define PWMRES_DITHERED 0x06U /* 12 bits at 32 kHz; plain 12 bits run at an audible 4 kHz */
#define OSDCR_OSDE 0x03U
#define SSCR_FORCED_DUTY 0xe0U
#define SSCR_FIRST_FORCED 0x20U
#define GCR2_MODES 0x0fU
#define GCR2_RGBMD 0x01U
#define GCR2_SBMD 0x02U
#define FULL_SCALE 255U
#define OSCILLATOR_START_US 200

static uint64_t full_scale_uv(const struct chip *chip)
{
	const struct aw210xx *map = chip->variant;

	return map->full_scale_volts * UINT64_C(1000000);
}

static unsigned global_current(const struct chip *chip, const struct settings *settings)
{
	const uint64_t code = settings->value[SETTING_CURRENT] * settings->value[SETTING_REXT] *
			      FULL_SCALE / full_scale_uv(chip);

	return code < FULL_SCALE ? (unsigned)code : FULL_SCALE;
}

static uint32_t current(const struct chip *chip, const struct settings *settings)
{
	return (uint32_t)(global_current(chip, settings) * full_scale_uv(chip) /
			  (settings->value[SETTING_REXT] * FULL_SCALE));
}

static uint32_t lowest_current(const struct chip *chip, const struct settings *settings)
{
	const uint64_t divisor = settings->value[SETTING_REXT] * FULL_SCALE;

	return (uint32_t)((full_scale_uv(chip) + divisor - 1) / divisor);
}

static double dim_current(const struct chip *chip, const struct settings *settings, double share)
{
	const double undimmed = global_current(chip, settings);

	return fmax(1, floor(undimmed * share)) / undimmed;
}

static uint16_t full_duty(const struct chip *chip, const struct settings *settings)
{
	(void)settings;
	return (uint16_t)((1U << chip->pwm_bits) - 1);
}

static unsigned group_registers(const struct chip *chip)
{
	const struct aw210xx *map = chip->variant;

	return map->wide ? 1 : 2;
}

static unsigned wanted_gcr(const struct aw210xx *map)
{
	return GCR_CHIPEN | (map->wide ? PWMRES_DITHERED : 0);
}

/* Whether the level registers mean what we take them to mean, so that they can change in view. */
static bool in_wanted_mode(const struct chip *chip, const struct shadow *held)
{
	const struct aw210xx *map = chip->variant;

	for (unsigned i = 0; i < group_registers(chip); i++)
		if (!shadow_is(held, map->gcfg + i, 0))
			return false;
	return shadow_has(held, map->gcr, GCR_CHIPEN | GCR_PWMRES, wanted_gcr(map)) &&
	       shadow_has(held, map->gcr2, GCR2_MODES, 0) &&
	       shadow_has(held, map->sscr, SSCR_FORCED_DUTY, 0);
}

static void put_modes(const struct chip *chip, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;

	/* Detection ends before the forced duty that it needs. */
	steps_put_bits(steps, map->osdcr, OSDCR_OSDE, 0);
	steps_barrier(steps);
	steps_put_bits(steps, map->gcr, ~GCR_CHIPEN, wanted_gcr(map) & ~GCR_CHIPEN);
	steps_put_bits(steps, map->sscr, SSCR_FORCED_DUTY, 0);
	steps_put_bits(steps, map->gcr2, GCR2_MODES, 0);
	steps_put(steps, map->patcfg, 0);
	for (unsigned i = 0; i < group_registers(chip); i++)
		steps_put(steps, map->gcfg + i, 0);
	steps_barrier(steps);
}

static bool put_levels(const struct chip *chip, const struct wanted *wanted, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	bool changed = false;

	for (unsigned i = 0; i < chip->channels; i++) {
		if (map->wide) {
			changed |= steps_put(steps, map->br + 2 * i, wanted->duty[i] & 0xffU);
			changed |= steps_put(steps, map->br + 2 * i + 1, wanted->duty[i] >> 8);
		} else {
			changed |= steps_put(steps, map->br + i, wanted->duty[i]);
		}
	}
	return changed;
}

static bool put_scales(const struct chip *chip, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	bool changed = false;

	for (unsigned i = 0; i < chip->channels; i++)
		changed |= steps_put(steps, map->col + i, FULL_SCALE);
	for (unsigned i = 0; map->white_balance && i < 3; i++)
		steps_put(steps, map->white_balance + i, FULL_SCALE);
	return changed;
}

static void plan(const struct chip *chip, const struct wanted *wanted, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	const unsigned gcc =
		(unsigned)lround(global_current(chip, wanted->settings) * wanted->current_share);
	const bool in_view = in_wanted_mode(chip, &steps->held);

	/* A chip that sleeps, or is in another mode, is held dark until it has the new levels. */
	steps_lower(steps, map->gccr, in_view ? gcc : 0);
	steps_barrier(steps);
	put_modes(chip, steps);

	/* Reading a level does not tell whether it was latched. */
	const bool stale = put_levels(chip, wanted, steps) || !steps->held.known[map->update];

	if (!in_view)
		put_scales(chip, steps);
	steps_barrier(steps);
	if (steps_put(steps, map->gcr, wanted_gcr(map)))
		steps_wait(steps, OSCILLATOR_START_US);
	/* After CHIPEN, since the latch may need the oscillator. */
	if (stale || !in_view)
		steps_command(steps, map->update, 0);

	if (put_scales(chip, steps) && map->wide)
		steps_command(steps, map->update, 0);
	steps_barrier(steps);
	steps_put(steps, map->gccr, gcc);
}

static double held_duty(const struct aw210xx *map, const struct shadow *held, unsigned channel)
{
	const unsigned modes = held->value[map->gcr2];
	const unsigned slot = modes & GCR2_RGBMD ? channel / 3 : channel;
	const unsigned resolution = map->wide ? held->value[map->gcr] & GCR_PWMRES : 0;
	const unsigned full = resolution == 0 ? 0xff : resolution == PWMRES_9_BITS ? 0x1ff : 0xfff;

	if (held->value[map->sscr] & (SSCR_FIRST_FORCED << (channel / map->forced_duty_span)))
		return 1;
	if (!map->wide || (modes & GCR2_SBMD))
		return held->value[map->br + slot] / (double)full;

	const unsigned low = held->value[map->br + 2 * slot];
	const unsigned high = held->value[map->br + 2 * slot + 1];

	return ((high << 8 | low) & full) / (double)full;
}

static void adopt(const struct chip *chip, const struct shadow *held, double *light)
{
	const struct aw210xx *map = chip->variant;
	const bool lit = (held->value[map->gcr] & GCR_CHIPEN) && held->value[map->gccr];

	for (unsigned i = 0; i < chip->channels; i++) {
		const unsigned group = i / 3;
		const bool grouped = held->value[map->gcfg + group / 8] >> (group % 8) & 1;

		light[i] = 0;
		if (lit && !grouped)
			light[i] = held_duty(map, held, i) * held->value[map->col + i] / FULL_SCALE;
		if (map->white_balance)
			light[i] *= held->value[map->white_balance + i % 3] / (double)FULL_SCALE;
	}
}

static void follow_write(const struct chip *chip, struct wanted *wanted, uint8_t address,
			 uint16_t value)
{
	const struct aw210xx *map = chip->variant;
	const unsigned offset = (unsigned)address - map->br;
	const unsigned channel = map->wide ? offset / 2 : offset;

	if (address < map->br || channel >= chip->channels)
		return;

	uint16_t *duty = &wanted->duty[channel];

	if (map->wide && offset % 2)
		*duty = (uint16_t)((*duty & 0xff) | (value & 0x0f) << 8);
	else
		*duty = (uint16_t)((*duty & 0xff00) | value);
}

const struct driver aw210xx_driver = {
	.plan = plan,
	.current = current,
	.lowest_current = lowest_current,
	.dim_current = dim_current,
	.full_duty = full_duty,
	.adopt = adopt,
	.follow_write = follow_write,
};
