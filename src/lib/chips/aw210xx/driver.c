/* The order of writes: what falls goes first, then the levels and their latch, then what rises. */
#include "lib/chips/aw210xx/adopt.h"
#include "lib/chips/aw210xx/current.h"
#include "lib/chips/aw210xx/engine.h"
#include "lib/chips/aw210xx/roles.h"
#include "util/channels.h"

#define OSDCR_OSDE 0x03U
#define OSDE_SHORT 0x02U
#define OSDE_OPEN 0x03U
#define OSCILLATOR_START_US 200
#define SETTLE_US 2000
/* 2 ms, even by a clock that is a tenth slow. */
#define DETECTION_US 2250

/* The registers that make the light. */
struct image {
	unsigned gcr;
	unsigned gcr2;
	unsigned forced;
	unsigned gcc;
	uint64_t balance;
	uint32_t hertz;
	uint16_t level[CHIPCTL_MAX_CHANNELS];
	unsigned level_count;
	uint8_t scale[CHIPCTL_MAX_CHANNELS];
};

/* Where channels share a level, or have none, their current registers tell them apart. */
static void spread_levels(const struct wanted *wanted, struct image *image)
{
	const struct chip *chip = wanted->chip;
	const bool in_threes = image->gcr2 & GCR2_RGBMD;
	const uint64_t joined = groups_to_channels(aw210xx_joined_groups(wanted), 3);
	const uint64_t forced = aw210xx_forced_channels(chip, wanted->settings);
	const uint64_t color = wanted->settings->value[SETTING_GROUP_COLOR];
	const bool shares_color = wanted->settings->value[SETTING_GROUP] && color != TRIPLE_OWN;

	image->level_count = in_threes ? chip->channels / 3 : chip->channels;
	for (unsigned i = 0; in_threes && i < chip->channels; i++)
		if (!(joined & channel_bit(i)) && wanted->duty[i] > image->level[i / 3])
			image->level[i / 3] = wanted->duty[i];
	for (unsigned i = 0; i < chip->channels; i++) {
		const bool is_joined = joined & channel_bit(i);
		unsigned duty = 0;

		if (!in_threes && !is_joined) {
			image->scale[i] = (uint8_t)aw210xx_steady_scale(wanted, i, &duty);
			image->level[i] = (uint16_t)duty;
		} else {
			duty = wanted->duty[i];
			image->scale[i] =
				(uint8_t)aw210xx_shared_scale(wanted, i,
							      forced & channel_bit(i) ? duty
							      : is_joined ? wanted->full_duty
									  : image->level[i / 3]);
		}
		if (is_joined && shares_color)
			image->scale[i] = (uint8_t)setting_triple_byte(color, i);
		if (((forced | joined) & channel_bit(i)) && !duty)
			image->scale[i] = 0;
	}
}

static void make_image(const struct wanted *wanted, struct image *image)
{
	const struct settings *settings = wanted->settings;
	const unsigned resolution = aw210xx_resolution(wanted);
	/* Power-save looks at the level registers only, and would stop all that does without. */
	const bool may_save = !pattern_channels(wanted->patterns) &&
			      !settings->value[SETTING_GROUP] &&
			      !settings->value[SETTING_FORCE_DUTY];

	*image = (struct image){
		.gcr2 = (unsigned)(settings->value[SETTING_RGB_MODE] |
				   settings->value[SETTING_SINGLE_BYTE] |
				   settings->value[SETTING_LATCH_CURRENT] |
				   settings->value[SETTING_UPDATE_TIMING]),
		.forced = (unsigned)settings->value[SETTING_FORCE_DUTY] << SSCR_FORCED_SHIFT,
		.gcc = aw210xx_dimmed_current(wanted),
		.balance = settings->value[SETTING_WHITE_BALANCE],
	};
	if (wanted->shared_step && aw210xx_fades_by_balance(wanted->chip, settings))
		image->balance = wanted->shared_step * UINT64_C(0x010101);
	else if (wanted->shared_step)
		image->gcc = wanted->shared_step;
	image->gcr = (may_save && settings->value[SETTING_POWER_SAVE] ? GCR_APSE : 0) |
		     aw210xx_clock(settings, resolution, &image->hertz) << GCR_CLKFRQ_SHIFT |
		     resolution | (wanted->asleep ? 0 : GCR_CHIPEN);
	spread_levels(wanted, image);
}

/* Whether the level registers mean what we take them to mean, so that they can change in view. */
static bool in_wanted_mode(const struct chip *chip, const struct image *image,
			   const struct shadow *cache)
{
	const struct aw210xx *map = chip->variant;
	/* The engine's level cannot be made ready for another resolution beforehand. */
	const bool engine_rescales =
		aw210xx_cached_groups(chip, cache) &&
		(cache->value[map->gcr] & GCR_PWMRES) != PWMRES_8_BITS &&
		!shadow_has(cache, map->gcr, GCR_PWMRES, image->gcr & GCR_PWMRES);

	return shadow_has(cache, map->gcr, GCR_CHIPEN, GCR_CHIPEN) &&
	       shadow_has(cache, map->gcr2, GCR2_MODES, image->gcr2) &&
	       shadow_has(cache, map->sscr, SSCR_FORCED_DUTY, image->forced) && !engine_rescales;
}

static bool put_levels(const struct aw210xx *map, const struct image *image, struct steps *steps)
{
	const bool two_bytes = map->two_byte_levels && !(image->gcr2 & GCR2_SBMD);
	bool changed = false;

	for (unsigned i = 0; i < image->level_count; i++) {
		changed |= steps_put(steps, map->br + (two_bytes ? 2 * i : i),
				     image->level[i] & 0xffU);
		if (two_bytes)
			changed |= steps_put(steps, map->br + 2 * i + 1, image->level[i] >> 8);
	}
	return changed;
}

typedef bool put_function(struct steps *steps, unsigned address, unsigned value);

static bool put_scales(const struct chip *chip, const struct image *image, put_function *put,
		       struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	bool changed = false;

	for (unsigned i = 0; i < chip->channels; i++)
		changed |= put(steps, map->col + i, image->scale[i]);
	steps_barrier(steps);
	return changed;
}

/* The registers that all channels share. */
static void put_shared(const struct aw210xx *map, unsigned gcc, uint64_t balance, put_function *put,
		       struct steps *steps)
{
	put(steps, map->gccr, gcc);
	for (unsigned i = 0; map->white_balance && i < 3; i++)
		put(steps, map->white_balance + i, setting_triple_byte(balance, i));
	steps_barrier(steps);
}

static void put_modes(const struct wanted *wanted, const struct image *image, struct steps *steps)
{
	const struct aw210xx *map = wanted->chip->variant;

	/* Detection ends before the forced duty that it needs. */
	steps_put_bits(steps, map->osdcr, OSDCR_OSDE, 0);
	steps_barrier(steps);
	steps_put_bits(steps, map->sscr, SSCR_FORCED_DUTY, image->forced);
	steps_put_bits(steps, map->gcr2, GCR2_MODES, image->gcr2);
	driver_put_fields(steps, wanted);
	for (unsigned i = 0; i < NOTE_COUNT; i++)
		shadow_set(&steps->cache, SHADOW_NOTES + i,
			   steps->cache.known[wanted->chip->noted_registers[i]]
				   ? NOTE_VALID |
					     steps->cache.value[wanted->chip->noted_registers[i]]
				   : 0);
	steps_barrier(steps);
}

/*
 * Reading the protection registers would clear their flags. A chip that is still enabled has not
 * been reset, so they hold what the last command noted. Other software may have written them
 * since, so one with a named setting is written all the same.
 */
static void recall_protection(const struct wanted *wanted, struct shadow *cache)
{
	const struct aw210xx *map = wanted->chip->variant;

	if (!shadow_has(cache, map->gcr, GCR_CHIPEN, GCR_CHIPEN))
		return;
	for (unsigned i = 0; i < NOTE_COUNT; i++) {
		const unsigned address = wanted->chip->noted_registers[i];

		if (!cache->known[address] && !wanted->written_by_hand[address] &&
		    !driver_fields(wanted->chip, wanted->settings, address).any_named &&
		    shadow_has(cache, SHADOW_NOTES + i, NOTE_VALID, NOTE_VALID))
			shadow_set(cache, address, cache->value[SHADOW_NOTES + i] & ~NOTE_VALID);
	}
}

/* The slew rates may read as 0 whatever they are, so named ones are written after a read-back. */
static void doubt_slew_rates(const struct wanted *wanted, struct shadow *cache)
{
	const struct aw210xx *map = wanted->chip->variant;
	const bool *named = wanted->settings->named;

	if (!cache->known[map->update] && shadow_is(cache, map->slew, 0) &&
	    (named[SETTING_SLEW_RISE] || named[SETTING_SLEW_FALL]))
		cache->known[map->slew] = false;
}

/* All of GCR but CHIPEN. */
static void put_pwm(const struct chip *chip, const struct image *image, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;
	/* Power-save would stop a group that is still lit, were the next writes held up. */
	const unsigned left_off =
		GCR_CHIPEN | (aw210xx_cached_groups(chip, &steps->cache) ? GCR_APSE : 0);

	/* The write repeats CHIPEN, and so wakes a chip that has stopped unnoticed. */
	if (steps_put_bits(steps, map->gcr, ~GCR_CHIPEN, image->gcr & ~left_off) &&
	    (steps->cache.value[map->gcr] & GCR_CHIPEN))
		steps_wait(steps, OSCILLATOR_START_US);
	steps_barrier(steps);
}

/* A latch acts at the end of a PWM cycle, and what rises after it must not come before that. */
static void latch(const struct aw210xx *map, const struct image *image, bool more_follows,
		  struct steps *steps)
{
	steps_latch(steps, map->update);
	if (more_follows && image->hertz < FAST_PWM_HZ)
		steps_wait(steps, (uint16_t)(1100000 / image->hertz));
}

static bool anything_rises(const struct chip *chip, const struct image *image,
			   const struct shadow *cache)
{
	const struct aw210xx *map = chip->variant;

	for (unsigned i = 0; i < chip->channels; i++)
		if (!shadow_is(cache, map->col + i, image->scale[i]))
			return true;
	return !shadow_is(cache, map->gccr, image->gcc) || !shadow_is(cache, map->gcr, image->gcr);
}

static void put_detection(const struct aw210xx *map, enum detection detection, struct steps *steps)
{
	steps_wait(steps, DETECTION_US);
	steps_put_bits(steps, map->osdcr, OSDCR_OSDE,
		       detection == DETECT_OPEN ? OSDE_OPEN : OSDE_SHORT);
	steps_wait(steps, DETECTION_US);
}

static void plan(const struct wanted *wanted, struct steps *steps)
{
	const struct chip *chip = wanted->chip;
	const struct aw210xx *map = chip->variant;
	const struct shadow *cache = &steps->cache;
	struct image image;

	make_image(wanted, &image);
	recall_protection(wanted, &steps->cache);
	doubt_slew_rates(wanted, &steps->cache);
	if (wanted->asleep) {
		steps_put_bits(steps, map->gcr, GCR_CHIPEN, 0);
		steps_barrier(steps);
	}

	const bool in_view =
		in_wanted_mode(chip, &image, cache) && !aw210xx_hides_levels(wanted, cache);
	/* The same levels are brighter at fewer bits, so that change waits for the new ones. */
	const bool coarser =
		aw210xx_resolution_duty(cache->value[map->gcr] & GCR_PWMRES) > wanted->full_duty;
	/* The shared registers then move far, and right beside the latch, lest the light blink. */
	const bool rescales = wanted->shared_step && in_view &&
			      shadow_is(cache, map->gcr, image.gcr) &&
			      !aw210xx_cached_groups(chip, cache);

	/* A chip that sleeps, or is in another mode, is held dark until it has the new levels. */
	if (!rescales)
		put_shared(map, in_view || wanted->asleep ? image.gcc : 0, image.balance,
			   steps_lower, steps);

	bool stale = put_scales(chip, &image, in_view ? steps_lower : steps_put, steps) &&
		     map->latches_scales;

	put_modes(wanted, &image, steps);
	if (!in_view || !coarser)
		put_pwm(chip, &image, steps);
	/* Reading a level does not tell whether it was latched. */
	stale |= put_levels(map, &image, steps) || !cache->known[map->update];
	steps_barrier(steps);
	/* A channel that left after the latch would add its pattern to the new picture. */
	stale |= aw210xx_leave_engine(wanted, steps);

	const bool wakes = steps_put_bits(steps, map->gcr, GCR_CHIPEN, image.gcr & GCR_CHIPEN);

	if (wakes)
		steps_wait(steps, OSCILLATOR_START_US);
	if (rescales)
		put_shared(map, image.gcc, image.balance, steps_lower, steps);
	/* After CHIPEN, since the latch may need the oscillator. */
	if (stale || (!in_view && !wanted->asleep))
		latch(map, &image, anything_rises(chip, &image, cache), steps);
	if (rescales)
		put_shared(map, image.gcc, image.balance, steps_put, steps);
	put_pwm(chip, &image, steps);

	const bool regrouped = aw210xx_put_engine(wanted, wakes, steps);

	if ((put_scales(chip, &image, steps_put, steps) && map->latches_scales) || regrouped)
		latch(map, &image, false, steps);
	put_shared(map, image.gcc, image.balance, steps_put, steps);
	if (wanted->detection != DETECT_NOTHING)
		put_detection(map, wanted->detection, steps);
}

static void plan_reset(const struct chip *chip, struct steps *steps)
{
	const struct aw210xx *map = chip->variant;

	/* The AW21018's reset is documented for the active chip only. Waking must light nothing. */
	if (map->resets_only_awake &&
	    !shadow_has(&steps->cache, map->gcr, GCR_CHIPEN, GCR_CHIPEN)) {
		steps_command(steps, map->gccr, 0);
		steps_command(steps, map->gcr, GCR_CHIPEN);
		steps_wait(steps, OSCILLATOR_START_US);
	}
	steps_command(steps, chip->reset_register, 0);
	steps_wait(steps, SETTLE_US);
}

static void follow_write(struct wanted *wanted, uint8_t address, uint16_t value)
{
	const struct aw210xx *map = wanted->chip->variant;
	const bool two_bytes =
		map->two_byte_levels && !wanted->settings->value[SETTING_SINGLE_BYTE];
	const unsigned offset = (unsigned)address - map->br;
	const unsigned channel = two_bytes ? offset / 2 : offset;

	if (address < map->br || channel >= wanted->chip->channels ||
	    wanted->settings->value[SETTING_RGB_MODE])
		return;

	uint16_t *duty = &wanted->duty[channel];

	if (two_bytes && offset % 2)
		*duty = (uint16_t)((*duty & 0xff) | value << 8) & wanted->full_duty;
	else
		*duty = (uint16_t)((*duty & 0xff00) | value);
}

const struct driver aw210xx_driver = {
	.plan = plan,
	.list_roles = aw210xx_list_roles,
	.plan_reset = plan_reset,
	.follow_write = follow_write,
	.adopt = aw210xx_adopt,
	.check_settings = aw210xx_check_settings,
	.dim_current = aw210xx_dim_current,
	.current_steps = aw210xx_current_steps,
	.shared_steps = aw210xx_shared_steps,
	.full_duty = aw210xx_full_duty,
	.draw = aw210xx_draw,
	.fit_times = aw210xx_fit_times,
	.check_patterns = aw210xx_check_patterns,
};
