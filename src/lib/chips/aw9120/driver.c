/* The AW9120's levels are commands, and cannot be read back. */
#include "lib/chips/aw9120/aw9120.h"

#include <math.h>

#include "util/channels.h"
#include "util/hash.h"

#define RESET_KEY 0x55aaU
#define WPR_WRITABLE 0x5500U
#define PMD_LOAD 0U
#define PMD_START 1U
#define PMD_RUN 2U
#define PINS_IN_FIRST_MASK 12
#define OSCILLATOR_START_US 5
#define RESET_US 5000

static unsigned current_code(const struct chip *chip, const struct settings *settings,
			     unsigned channel)
{
	const unsigned limit = chip_current_code(chip, settings);
	const uint32_t value = settings->per_channel[SETTING_CHANNEL_CURRENT][channel];
	const unsigned own = value & CHANNEL_SHARE ? limit * (value & ~CHANNEL_SHARE) / WHOLE_SHARE
						   : value / IMAX_STEP_UA;

	return own < limit ? own : limit;
}

static unsigned current_steps(const struct wanted *wanted, unsigned channel)
{
	const uint64_t programmed = wanted->program->channels | pattern_channels(wanted->patterns);

	if (wanted->settings->value[SETTING_CURVE] != LCR_LINEAR ||
	    (programmed & channel_bit(channel)))
		return 0;
	return current_code(wanted->chip, wanted->settings, channel);
}

/* Whether the chip is to begin a ramp on this channel. */
static bool starts_ramp(const struct wanted *wanted, unsigned channel)
{
	return wanted->fade_ms && wanted->fade_from[channel] != wanted->duty[channel];
}

/* A refined pin takes the least current that can make the light. */
static struct pin wanted_pin(const struct wanted *wanted, unsigned channel)
{
	const unsigned most = current_code(wanted->chip, wanted->settings, channel);

	/* The chip's ramps move the level alone. */
	if (starts_ramp(wanted, channel) ||
	    !(wanted->refined & ~wanted->fading & channel_bit(channel)))
		return (struct pin){most, wanted->duty[channel]};

	const struct product light =
		quantize_product(wanted->exact_duty[channel] / 255 * most, 255);

	return light.coarse ? (struct pin){light.coarse, light.fine}
			    : (struct pin){most ? 1 : 0, 0};
}

static int check_settings(const struct chip *chip, const struct settings *settings,
			  const char **key, struct error *error)
{
	*key = "dimming";
	if (settings->value[SETTING_DIMMING] == DIMMING_FINE &&
	    settings->value[SETTING_CURVE] != LCR_LINEAR)
		return refuse(error, "dimming=fine does not go with a logarithmic curve");
	*key = "channel-current";
	for (unsigned i = 0; i < CHANNELS; i++)
		if (!current_code(chip, settings, i) &&
		    (settings->per_channel[SETTING_CHANNEL_CURRENT][i] & ~CHANNEL_SHARE))
			return refuse(
				error,
				"channel-current: that of channel %u is below the %s's lowest "
				"step, 3.5mA",
				i + 1, chip->name);
	return 0;
}

/* A logarithmic curve counts as the straight one, which lies above it. */
static double draw(const struct wanted *wanted, unsigned channel)
{
	const double step = 1.0 / chip_current_code(wanted->chip, wanted->settings);
	const struct pin pin = wanted_pin(wanted, channel);
	const double share = step * pin.current;
	const double whole = step * current_code(wanted->chip, wanted->settings, channel);

	if (!(wanted->settings->value[SETTING_OUTPUTS] & channel_bit(channel)))
		return 0;
	if (wanted->program->channels & channel_bit(channel))
		return wanted->program->bounded ? share * wanted->program->peak[channel] / 256
						: share;
	if (wanted->settings->value[SETTING_DIMMING] != DIMMING_AUTO)
		return share * pin.duty / 256;
	/* A ramp of the chip ends at the plain duty value, and at the pin's whole current. */
	return fmax(share * pin.duty, whole * wanted->duty[channel]) / 256;
}

static int check_patterns(const struct wanted *wanted, struct error *error)
{
	struct program program;

	if (wanted->program->channels)
		return refuse(error, "the %s is running a program on other pins",
			      wanted->chip->name);
	if (aw9120_check_curve(wanted, error) < 0)
		return -EINVAL;
	if (!aw9120_generate(wanted, &program))
		return refuse(error, "so many cycles do not fit in the %s's %d words",
			      wanted->chip->name, CHIPCTL_PROGRAM_WORDS);
	return 0;
}

/* The pins in `cut` get no current. */
static void put_currents(const struct wanted *wanted, bool only_lower, uint64_t cut,
			 struct steps *steps)
{
	for (unsigned first = 0; first < CHANNELS; first += 4) {
		const unsigned address = IMAX + first / 4;
		unsigned word = 0;

		for (unsigned i = 0; i < 4; i++) {
			const unsigned old_code =
				(unsigned)steps->cache.value[address] >> (4 * i) & IMAX_HIGHEST;
			const unsigned code = cut & channel_bit(first + i)
						      ? 0
						      : wanted_pin(wanted, first + i).current;

			word |= (only_lower && old_code < code ? old_code : code) << (4 * i);
		}
		steps_put(steps, address, word);
	}
	steps_barrier(steps);
}

static uint64_t cached_pins(const struct shadow *cache, unsigned first_register)
{
	return cache->value[first_register] | (uint64_t)cache->value[first_register + 1]
						      << PINS_IN_FIRST_MASK;
}

static void put_pins(struct steps *steps, unsigned first_register, uint64_t pins)
{
	steps_put(steps, first_register, (unsigned)(pins & all_channels(PINS_IN_FIRST_MASK)));
	steps_put(steps, first_register + 1, (unsigned)(pins >> PINS_IN_FIRST_MASK));
	steps_barrier(steps);
}

/*
 * Even where a level is not known, the shadow has its bounds: the most that it can be in the low
 * byte, and how much less in the high one.
 */
static unsigned max_level(const struct steps *steps, unsigned channel)
{
	return steps->cache.value[SHADOW_LEVEL + channel] & 0xffU;
}

static unsigned min_level(const struct steps *steps, unsigned channel)
{
	const unsigned doubt = steps->cache.value[SHADOW_LEVEL + channel] >> 8;

	return doubt < max_level(steps, channel) ? max_level(steps, channel) - doubt : 0;
}

/* Takes `duty` into the bounds, before a command that may or may not arrive. */
static void widen_bounds(struct steps *steps, unsigned channel, unsigned duty)
{
	const unsigned most = duty > max_level(steps, channel) ? duty : max_level(steps, channel);
	const unsigned least = duty < min_level(steps, channel) ? duty : min_level(steps, channel);

	steps_note(steps, SHADOW_LEVEL + channel, (most - least) << 8 | most);
}

static void note_level(struct steps *steps, unsigned channel, unsigned duty)
{
	steps_note(steps, SHADOW_LEVEL + channel, duty);
	steps->cache.known[SHADOW_LEVEL + channel] = true;
}

static void put_level(struct steps *steps, unsigned channel, unsigned duty)
{
	if (shadow_is(&steps->cache, SHADOW_LEVEL + channel, duty))
		return;
	widen_bounds(steps, channel, duty);
	steps_command(steps, CMDR, SETPWMI | channel << 8 | duty);
	note_level(steps, channel, duty);
}

/*
 * With no latch, the total stays within a budget only if falls come first. A level that is in
 * doubt goes no higher than the least that it may be, so this never is a rise.
 */
static void put_fall(struct steps *steps, unsigned channel, unsigned duty)
{
	const unsigned least = min_level(steps, channel);

	if (duty <= least)
		put_level(steps, channel, duty);
	else if (duty < max_level(steps, channel))
		put_level(steps, channel, least);
}

static unsigned nearest_step_time(uint32_t time_ms, unsigned steps)
{
	const unsigned faster = aw9120_step_time(time_ms, steps);
	const unsigned slower = aw9120_slower_step(faster);
	const uint64_t both =
		(uint64_t)(aw9120_step_ticks(faster) + aw9120_step_ticks(slower)) * steps;

	return 2 * (uint64_t)time_ms * TICKS_PER_MS > both ? slower : faster;
}

static uint32_t fit_fade(uint32_t time_ms, unsigned steps)
{
	return (aw9120_step_ticks(nearest_step_time(time_ms, steps)) * steps + 1) / TICKS_PER_MS;
}

static void put_ramp(const struct wanted *wanted, unsigned channel, struct steps *steps)
{
	const unsigned from = wanted->fade_from[channel];
	const unsigned to = wanted->duty[channel];
	const unsigned length = quantize_distance(from, to);

	put_level(steps, channel, from);
	steps_command(steps, CMDR,
		      SETSTEPTMRI | channel << 8 | nearest_step_time(wanted->fade_ms, length));
	steps_command(steps, CMDR, aw9120_ramp_word(from, to) | channel << 8);
	shadow_set(&steps->cache, SHADOW_LEVEL + channel, to);
}

/* Of the host's pins, `fading` are on their way already. */
static void put_levels(const struct wanted *wanted, uint64_t hosted, uint64_t fading,
		       struct steps *steps)
{
	unsigned duty[CHANNELS];
	uint64_t direct = 0;
	unsigned changed = 0;
	bool alike = true;

	for_each_channel (i, hosted & ~fading, CHANNELS) {
		if (starts_ramp(wanted, i)) {
			put_ramp(wanted, i, steps);
			continue;
		}
		direct |= channel_bit(i);
		duty[i] = wanted_pin(wanted, i).duty;
		changed += !shadow_is(&steps->cache, SHADOW_LEVEL + i, duty[i]);
		alike &= duty[i] == duty[next_channel(direct, 0)];
	}
	if (alike && direct == hosted && changed > 1) {
		const unsigned common = duty[next_channel(direct, 0)];

		for_each_channel (i, direct, CHANNELS)
			widen_bounds(steps, i, common);
		/* From the host, "all channels" are those that it controls. */
		steps_command(steps, CMDR, SETPWMI | ALL_CHANNELS << 8 | common);
		for_each_channel (i, direct, CHANNELS)
			note_level(steps, i, common);
		return;
	}
	for_each_channel (i, direct, CHANNELS)
		put_fall(steps, i, duty[i]);
	for_each_channel (i, direct, CHANNELS)
		put_level(steps, i, duty[i]);
}

static uint32_t checksum(const struct program *program)
{
	uint32_t sum = HASH_START ^ program->start;

	for (unsigned i = 0; i < program->count; i++)
		sum = hash_add(sum, program->words[i]);
	return sum;
}

static bool is_loaded(const struct program *program, const struct shadow *cache)
{
	const uint32_t sum = checksum(program);

	return !shadow_is(cache, PMD, PMD_LOAD) &&
	       shadow_is(cache, SHADOW_CHECKSUM, sum & 0xffff) &&
	       shadow_is(cache, SHADOW_CHECKSUM + 1, sum >> 16);
}

static void stop_program(struct steps *steps)
{
	steps_put(steps, PMD, PMD_LOAD);
	steps_put(steps, RMD, RMD_HOLD);
	steps_barrier(steps);
}

static void load_program(const struct program *program, struct steps *steps)
{
	struct program closed = *program;

	aw9120_close_program(&closed);
	steps_command(steps, WADDR, 0);
	for (unsigned i = 0; i < closed.count && i < CHIPCTL_PROGRAM_WORDS; i++)
		steps_command(steps, WDATA, closed.words[i]);
	shadow_set(&steps->cache, SHADOW_CHECKSUM, checksum(program) & 0xffff);
	shadow_set(&steps->cache, SHADOW_CHECKSUM + 1, checksum(program) >> 16);
	steps_command(steps, SADDR, program->start);
	steps_command(steps, RMD, program->held ? RMD_HOLD : RMD_RUN);
	steps_command(steps, PMD, PMD_START);
	/* After a start, the chip changes PMD by itself. */
	shadow_set(&steps->cache, PMD, PMD_RUN);
	steps->starts_engine = true;
}

static void put_lcr(const struct wanted *wanted, struct steps *steps)
{
	steps_put_bits(steps, LCR, LCR_CURVE | LCR_SRAM_RESET,
		       (unsigned)wanted->settings->value[SETTING_CURVE]);
	driver_put_fields(steps, wanted);
	steps_barrier(steps);
}

/* LCR may act only in standby, so a change to it takes a fresh start. */
static bool needs_start(const struct wanted *wanted, const struct shadow *cache)
{
	struct steps trial;

	trial.cache = *cache;
	trial.count = 0;
	put_lcr(wanted, &trial);
	return trial.count > 0 || !shadow_has(cache, GCR, GCR_LEDE, GCR_LEDE);
}

/* Leads through standby, which blanks the levels and loses the program, to enabled dark pins. */
static void put_start(const struct wanted *wanted, struct steps *steps)
{
	steps_put(steps, GCR, 0);
	steps_barrier(steps);
	put_pins(steps, LER, 0);
	put_lcr(wanted, steps);
	stop_program(steps);
	steps_put(steps, GCR, GCR_LEDE);
	steps_wait(steps, OSCILLATOR_START_US);
	/* A reset since they were read would have given every pin to the program. */
	steps->cache.known[CTRS] = steps->cache.known[CTRS + 1] = false;
	put_pins(steps, CTRS, all_channels(CHANNELS));
	steps_command(steps, CMDR, SETPWMI | ALL_CHANNELS << 8);
	for (unsigned i = 0; i < CHANNELS; i++)
		note_level(steps, i, 0);
	put_currents(wanted, false, 0, steps);
	put_pins(steps, LER, wanted->settings->value[SETTING_OUTPUTS]);
}

static void put_light(const struct wanted *wanted, struct steps *steps)
{
	const struct shadow *cache = &steps->cache;
	const uint64_t outputs = wanted->settings->value[SETTING_OUTPUTS];
	const bool starts = needs_start(wanted, cache);
	const struct program *program = wanted->program;
	struct program generated;

	if (pattern_channels(wanted->patterns) && aw9120_generate(wanted, &generated))
		program = &generated;
	if (starts)
		put_start(wanted, steps);

	/* A disabled pin may hold an old level, so it joins with no current. */
	const uint64_t joining = outputs & ~cached_pins(cache, LER) & all_channels(CHANNELS);
	/* The same words may serve other pins, and a pin keeps its level when it changes hands. */
	const uint64_t newcomers = joining | cached_pins(cache, CTRS);
	const bool loads = program->channels && (wanted->restart || !is_loaded(program, cache) ||
						 (newcomers & program->channels));

	put_pins(steps, LER, outputs & ~joining);
	put_currents(wanted, true, joining, steps);
	if (loads || !program->channels)
		stop_program(steps);
	put_pins(steps, LER, outputs);
	for_each_channel (i, joining, CHANNELS)
		steps->cache.known[SHADOW_LEVEL + i] = false;

	const uint64_t direct = all_channels(CHANNELS) & ~program->channels;

	/* A pin keeps its level when it changes hands, so a new program gets its pins dark. */
	if (loads) {
		put_pins(steps, CTRS, all_channels(CHANNELS));
		for_each_channel (i, program->channels, CHANNELS)
			put_level(steps, i, 0);
	}
	put_pins(steps, CTRS, direct);
	put_levels(wanted, direct, starts ? 0 : wanted->fading & ~joining, steps);
	for_each_channel (i, program->channels, CHANNELS) {
		steps->cache.known[SHADOW_LEVEL + i] = false;
		steps_note(steps, SHADOW_LEVEL + i,
			   program->bounded ? program->peak[i] : wanted->duty[i]);
	}
	if (loads)
		load_program(program, steps);
	put_currents(wanted, false, 0, steps);
}

static void put_standby(const struct wanted *wanted, struct steps *steps)
{
	steps_put(steps, GCR, 0);
	steps_barrier(steps);
	put_lcr(wanted, steps);
	put_currents(wanted, false, 0, steps);
}

static void unprotect(struct steps *steps)
{
	steps_put(steps, WPR, WPR_WRITABLE);
	steps_barrier(steps);
}

static void protect(const struct wanted *wanted, struct steps *steps)
{
	size_t writes = 0;

	if (!wanted->settings->value[SETTING_WRITE_PROTECT])
		return;
	for (size_t i = 0; i < steps->count && i < MAX_STEPS; i++)
		writes += steps->list[i].kind != STEP_BARRIER && steps->list[i].kind != STEP_NOTE;
	/* Lifting the protection only to put it back is left out. */
	if (writes == 1 && steps->list[0].kind == STEP_REGISTER && steps->list[0].address == WPR) {
		steps->count = 0;
		shadow_set(&steps->cache, WPR, 0);
		return;
	}
	steps_command(steps, WPR, 0);
}

static void plan(const struct wanted *wanted, struct steps *steps)
{
	unprotect(steps);
	if (wanted->asleep)
		put_standby(wanted, steps);
	else
		put_light(wanted, steps);
	protect(wanted, steps);
}

static void plan_control(enum chipctl_program_control control, const struct wanted *wanted,
			 struct steps *steps)
{
	static const uint16_t modes[] = {
		[CHIPCTL_PROGRAM_HOLD] = RMD_HOLD,
		[CHIPCTL_PROGRAM_RESUME] = RMD_RUN,
		[CHIPCTL_PROGRAM_STEP] = RMD_STEP,
		[CHIPCTL_PROGRAM_REPEAT] = RMD_REPEAT,
	};

	unprotect(steps);
	if (control == CHIPCTL_PROGRAM_CLEAR) {
		const unsigned lcr = steps->cache.value[LCR] & ~LCR_SRAM_RESET;

		stop_program(steps);
		steps_command(steps, LCR, lcr | LCR_SRAM_RESET);
		steps_wait(steps, RESET_US);
		steps_command(steps, LCR, lcr);
	} else {
		steps_command(steps, RMD, modes[control]);
	}
	protect(wanted, steps);
}

static bool holds_program(const struct shadow *cache)
{
	return shadow_has(cache, GCR, GCR_LEDE, GCR_LEDE) && !shadow_is(cache, PMD, PMD_LOAD);
}

static void plan_window(const struct shadow *before, bool open, struct steps *steps)
{
	if (open) {
		unprotect(steps);
		steps_put(steps, PMD, PMD_LOAD);
		return;
	}
	/* Unlike a start, this goes on from where the program was. */
	steps_put(steps, PMD, before->value[PMD] == PMD_LOAD ? PMD_LOAD : PMD_RUN);
	steps_barrier(steps);
	steps_put(steps, WPR, before->value[WPR]);
}

static void plan_reset(const struct chip *chip, struct steps *steps)
{
	unprotect(steps);
	steps_command(steps, chip->reset_register, RESET_KEY);
	steps_wait(steps, RESET_US);
}

static void follow_write(struct wanted *wanted, uint8_t address, uint16_t value)
{
	const unsigned channel = value >> 8 & ALL_CHANNELS;
	const unsigned amount = value & 0xff;

	for (unsigned i = 0; address == CMDR && i < CHANNELS; i++) {
		uint16_t *duty = &wanted->duty[i];

		if ((channel != i && channel != ALL_CHANNELS) ||
		    ((wanted->program->channels | pattern_channels(wanted->patterns)) &
		     channel_bit(i)))
			continue;
		if ((value & OPCODE) == SETPWMI)
			*duty = (uint16_t)amount;
		else if ((value & OPCODE) == RAMPI_UP)
			*duty = (uint16_t)(*duty + amount < 255 ? *duty + amount : 255);
		else if ((value & OPCODE) == RAMPI_DOWN)
			*duty = (uint16_t)(*duty > amount ? *duty - amount : 0);
	}
}

/* Each pin has a limit of its own, so all that can be read back has to be checked. */
static void list_roles(const struct chip *chip, const struct shadow *cache, uint64_t channels,
		       uint8_t roles[SHADOW_SIZE])
{
	(void)chip;
	(void)cache;
	for (unsigned address = LER; address < IMAX + CHANNELS / 4; address++)
		roles[address] = ROLE_SHARED;
	roles[GCR] = ROLE_SHARED;
	roles[WPR] = ROLE_OWN;
	for_each_channel (i, channels, CHANNELS) {
		roles[IMAX + i / 4] = ROLE_OWN;
		roles[SHADOW_LEVEL + i] = ROLE_LEVEL;
	}
}

const struct driver aw9120_driver = {
	.plan = plan,
	.list_roles = list_roles,
	.plan_reset = plan_reset,
	.follow_write = follow_write,
	.check_settings = check_settings,
	.current_steps = current_steps,
	.draw = draw,
	.fit_fade = fit_fade,
	.fit_times = aw9120_fit_times,
	.check_patterns = check_patterns,
	.compile = aw9120_compile,
	.plan_window = plan_window,
	.plan_control = plan_control,
	.holds_program = holds_program,
};
