/* The order of writes: what falls goes first, then the levels and their latch, then what rises. */
#include <string.h>

#include "lib/chips/aw210xx/aw210xx.h"

#define OSDCR_OSDE 0x03U
#define OSDE_SHORT 0x02U
#define OSDE_OPEN 0x03U
#define OSCILLATOR_START_US 200
#define SETTLE_US 2000
/* 2 ms, even by a clock that is a tenth slow. */
#define DETECTION_US 2250

/* The registers that make the light. */
struct image {
	const struct chip *chip;
	const struct aw210xx *map;
	unsigned gcr;
	unsigned gcr2;
	unsigned forced;
	unsigned gcc;
	uint64_t balance;
	uint32_t hertz;
	uint16_t level[CHIPCTL_MAX_CHANNELS]; /* in rgb-mode, the same for each three */
	uint8_t scale[CHIPCTL_MAX_CHANNELS];
};

static unsigned highest_of_group(const struct wanted *wanted, unsigned channel)
{
	const uint16_t *duty = &wanted->duty[channel - channel % 3];
	const unsigned higher = duty[0] > duty[1] ? duty[0] : duty[1];

	return higher > duty[2] ? higher : duty[2];
}

/* Where channels share a level, or have none, their current registers tell them apart. */
static void spread_levels(const struct wanted *wanted, struct image *image)
{
	const uint64_t members = aw210xx_members(wanted);
	const uint64_t forced = aw210xx_forced_channels(wanted);
	const uint64_t color = wanted->settings->value[SETTING_GROUP_COLOR];
	const bool shares_color = wanted->settings->value[SETTING_GROUP] && color != TRIPLE_OWN;

	for (unsigned i = 0; i < wanted->chip->channels; i++) {
		const bool is_member = members & channel_bit(i);
		const bool is_forced = forced & channel_bit(i);
		struct pin pin = {.duty = wanted->duty[i]};

		if (is_member || (image->gcr2 & GCR2_RGBMD)) {
			const unsigned shared =
				is_member ? wanted->full_duty : highest_of_group(wanted, i);

			pin.current =
				aw210xx_shared_scale(wanted, i, is_forced ? pin.duty : shared);
			image->level[i] = (uint16_t)(is_member ? 0 : shared);
		} else {
			pin = aw210xx_steady_pin(wanted, i);
			image->level[i] = (uint16_t)pin.duty;
		}
		if (is_member && shares_color)
			pin.current = setting_triple_byte(color, i);
		image->scale[i] =
			(uint8_t)((is_forced || is_member) && !pin.duty ? 0 : pin.current);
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
		.chip = wanted->chip,
		.map = wanted->chip->variant,
		.gcr2 = (unsigned)(settings->value[SETTING_RGB_MODE] |
				   settings->value[SETTING_SINGLE_BYTE] |
				   settings->value[SETTING_LATCH_CURRENT] |
				   settings->value[SETTING_UPDATE_TIMING]),
		.forced = (unsigned)settings->value[SETTING_FORCE_DUTY] << SSCR_FORCED_SHIFT,
		.gcc = aw210xx_dimmed_current(wanted),
		.balance = settings->value[SETTING_WHITE_BALANCE],
	};
	if (wanted->shared_step && aw210xx_fades_by_balance(wanted))
		image->balance = wanted->shared_step * UINT64_C(0x010101);
	else if (wanted->shared_step)
		image->gcc = wanted->shared_step;
	image->gcr = (may_save && settings->value[SETTING_POWER_SAVE] ? GCR_APSE : 0) |
		     aw210xx_clock(settings, resolution, &image->hertz) << GCR_CLKFRQ_SHIFT |
		     resolution | (wanted->asleep ? 0 : GCR_CHIPEN);
	spread_levels(wanted, image);
}

/* Whether the level registers mean what we take them to mean, so that they can change in view. */
static bool in_wanted_mode(const struct image *image, const struct shadow *cache)
{
	const struct aw210xx *map = image->map;
	/* The engine's level cannot be made ready for another resolution beforehand. */
	const bool engine_rescales =
		aw210xx_cached_members(image->chip, cache) &&
		(cache->value[map->gcr] & GCR_PWMRES) != PWMRES_8_BITS &&
		!shadow_has(cache, map->gcr, GCR_PWMRES, image->gcr & GCR_PWMRES);

	return shadow_has(cache, map->gcr, GCR_CHIPEN, GCR_CHIPEN) &&
	       shadow_has(cache, map->gcr2, GCR2_MODES, image->gcr2) &&
	       shadow_has(cache, map->sscr, SSCR_FORCED_DUTY, image->forced) && !engine_rescales;
}

static bool put_levels(const struct image *image, struct steps *steps)
{
	const bool two_bytes = aw210xx_level_bytes(image->map, image->gcr2) == 2;
	bool changed = false;

	for (unsigned i = 0; i < image->chip->channels; i++) {
		const unsigned address = aw210xx_level_at(image->map, image->gcr2, i);

		changed |= steps_put(steps, address, image->level[i] & 0xffU);
		if (two_bytes)
			changed |= steps_put(steps, address + 1, image->level[i] >> 8);
	}
	steps_barrier(steps);
	return changed;
}

typedef bool put_function(struct steps *steps, unsigned address, unsigned value);

/* Returns whether a latch is needed to show them. */
static bool put_scales(const struct image *image, put_function *put, struct steps *steps)
{
	bool changed = false;

	for (unsigned i = 0; i < image->chip->channels; i++)
		changed |= put(steps, image->map->col + i, image->scale[i]);
	steps_barrier(steps);
	return changed && image->map->latches_scales;
}

/* The registers that all channels share. */
static void put_shared(const struct image *image, unsigned gcc, put_function *put,
		       struct steps *steps)
{
	put(steps, image->map->gccr, gcc);
	for (unsigned i = 0; image->map->white_balance && i < 3; i++)
		put(steps, image->map->white_balance + i, setting_triple_byte(image->balance, i));
	steps_barrier(steps);
}

static void put_modes(const struct wanted *wanted, const struct image *image, struct steps *steps)
{
	const uint8_t *noted = wanted->chip->noted_registers;
	struct shadow *cache = &steps->cache;

	/* Detection ends before the forced duty that it needs. */
	steps_put_bits(steps, image->map->osdcr, OSDCR_OSDE, 0);
	steps_barrier(steps);
	steps_put_bits(steps, image->map->sscr, SSCR_FORCED_DUTY, image->forced);
	steps_put_bits(steps, image->map->gcr2, GCR2_MODES, image->gcr2);
	driver_put_fields(steps, wanted);
	for (unsigned i = 0; i < NOTE_COUNT; i++)
		shadow_set(cache, SHADOW_NOTES + i,
			   cache->known[noted[i]] ? NOTE_VALID | cache->value[noted[i]] : 0);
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
static void put_pwm(const struct image *image, struct steps *steps)
{
	const unsigned gcr = image->map->gcr;
	/* Power-save would stop a group that is still lit, were the next writes held up. */
	const unsigned left_off =
		GCR_CHIPEN | (aw210xx_cached_members(image->chip, &steps->cache) ? GCR_APSE : 0);

	/* The write repeats CHIPEN, and so wakes a chip that has stopped unnoticed. */
	if (steps_put_bits(steps, gcr, ~GCR_CHIPEN, image->gcr & ~left_off) &&
	    (steps->cache.value[gcr] & GCR_CHIPEN))
		steps_wait(steps, OSCILLATOR_START_US);
	steps_barrier(steps);
}

static bool anything_rises(const struct image *image, const struct shadow *cache)
{
	for (unsigned i = 0; i < image->chip->channels; i++)
		if (!shadow_is(cache, image->map->col + i, image->scale[i]))
			return true;
	return !shadow_is(cache, image->map->gccr, image->gcc) ||
	       !shadow_is(cache, image->map->gcr, image->gcr);
}

/* A latch acts at the end of a PWM cycle, and what rises after it must not come before that. */
static void latch_before_rises(const struct image *image, struct steps *steps)
{
	steps_latch(steps, image->map->update);
	if (image->hertz < FAST_PWM_HZ && anything_rises(image, &steps->cache))
		steps_wait(steps, (uint16_t)(1100000 / image->hertz));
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
	const struct aw210xx *map = wanted->chip->variant;
	const struct shadow *cache = &steps->cache;
	struct image image;

	make_image(wanted, &image);
	recall_protection(wanted, &steps->cache);
	doubt_slew_rates(wanted, &steps->cache);
	if (wanted->asleep) {
		steps_put_bits(steps, map->gcr, GCR_CHIPEN, 0);
		steps_barrier(steps);
	}

	const bool in_view = in_wanted_mode(&image, cache) && !aw210xx_hides_levels(wanted, cache);
	/* The same levels are brighter at fewer bits, so that change waits for the new ones. */
	const bool coarser = aw210xx_resolution_duty(cache->value[map->gcr]) > wanted->full_duty;
	/* In a shared fade the shared registers may jump, unseen only right beside the latch. */
	const bool rescales = wanted->shared_step && in_view &&
			      shadow_is(cache, map->gcr, image.gcr) &&
			      !aw210xx_cached_members(wanted->chip, cache);

	/* A chip that sleeps, or is in another mode, is held dark until it has the new levels. */
	if (!rescales)
		put_shared(&image, in_view || wanted->asleep ? image.gcc : 0, steps_lower, steps);

	bool stale = put_scales(&image, in_view ? steps_lower : steps_put, steps);

	put_modes(wanted, &image, steps);
	if (!in_view || !coarser)
		put_pwm(&image, steps);
	/* Reading a level does not tell whether it was latched. */
	stale |= put_levels(&image, steps) || !cache->known[map->update];
	/* A channel that left after the latch would add its pattern to the new picture. */
	stale |= aw210xx_leave_engine(wanted, steps);

	const bool wakes = steps_put_bits(steps, map->gcr, GCR_CHIPEN, image.gcr & GCR_CHIPEN);

	if (wakes)
		steps_wait(steps, OSCILLATOR_START_US);
	if (rescales)
		put_shared(&image, image.gcc, steps_lower, steps);
	/* After CHIPEN, since the latch may need the oscillator. */
	if (stale || (!in_view && !wanted->asleep))
		latch_before_rises(&image, steps);
	if (rescales)
		put_shared(&image, image.gcc, steps_put, steps);
	put_pwm(&image, steps);

	const bool regrouped = aw210xx_put_engine(wanted, wakes, steps);

	if (put_scales(&image, steps_put, steps) || regrouped)
		steps_latch(steps, map->update);
	put_shared(&image, image.gcc, steps_put, steps);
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
	const unsigned bytes =
		aw210xx_level_bytes(map, wanted->settings->value[SETTING_SINGLE_BYTE]);
	const unsigned offset = (unsigned)address - map->br;
	const unsigned channel = offset / bytes;

	if (address < map->br || channel >= wanted->chip->channels ||
	    wanted->settings->value[SETTING_RGB_MODE])
		return;

	uint16_t *duty = &wanted->duty[channel];

	if (offset % bytes)
		*duty = (uint16_t)((*duty & 0xff) | value << 8) & wanted->full_duty;
	else
		*duty = (uint16_t)((*duty & 0xff00) | value);
}

/* Phase, spread and slew do not change a channel's light. */
static void list_roles(const struct chip *chip, const struct shadow *cache, uint64_t channels,
		       uint8_t roles[SHADOW_SIZE])
{
	const struct aw210xx *map = chip->variant;
	const unsigned gcr2 = cache->value[map->gcr2];

	/* A shared level moves the current registers of all three. */
	if (gcr2 & GCR2_RGBMD)
		channels = groups_to_channels(channels_to_groups(channels, 3), 3);
	/* The global current is the limit of every pin, named or not. */
	roles[map->gcr] = roles[map->gccr] = roles[map->sscr] = roles[map->gcr2] = ROLE_SHARED;
	/* A reset would raise a balance that is not full, and that register tells of it. */
	for (unsigned i = 0; map->white_balance && i < 3; i++)
		if (cache->value[map->white_balance + i] != AW_FULL_SCALE)
			roles[map->white_balance + i] = ROLE_SHARED;
	for_each_channel (i, channels, chip->channels) {
		memset(&roles[aw210xx_level_at(map, gcr2, i)], ROLE_LEVEL,
		       aw210xx_level_bytes(map, gcr2));
		roles[map->col + i] = ROLE_OWN;
		roles[map->patcfg + ENGINE_GROUPS + i / 3 / 8] = ROLE_SHARED;
		if (map->white_balance)
			roles[map->white_balance + i % 3] = ROLE_SHARED;
	}
	if (channels & aw210xx_cached_members(chip, cache))
		memset(&roles[map->patcfg], ROLE_SHARED, ENGINE_GROUPS + map->group_registers);
}

const struct driver aw210xx_driver = {
	.plan = plan,
	.list_roles = list_roles,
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
