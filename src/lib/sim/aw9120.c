/* The AW9120's registers as the bus sees them, and its outputs. */
#include "lib/sim/aw9120.h"

#include <math.h>
#include <string.h>

#define CHIP_ID 0xb223
#define RESET_KEY 0x55aa
#define UNLOCKED 0x5500
#define START_US 5000
#define QUARTER_US_PER_TICK 125
#define MA_PER_IMAX_STEP 3.5

static bool defined(uint8_t reg)
{
	return reg <= GCR || (reg >= LER1 && reg <= IMAX5) || (reg >= LISR && reg <= GRPR) ||
	       (reg >= WPR && reg <= WDATA);
}

static uint16_t writable_bits(uint8_t reg)
{
	static const uint16_t bits[256] = {
		[IDRST] = 0xffff, [GCR] = 0x0001,   [LER1] = 0x0fff,  [LER2] = 0x00ff,
		[LCR] = 0x01cf,	  [PMD] = 0x0003,   [RMD] = 0x0003,   [CTRS1] = 0x0fff,
		[CTRS2] = 0x00ff, [SADDR] = 0x00ff, [PCR] = 0x00ff,   [CMDR] = 0xffff,
		[WPR] = 0xff00,	  [WADDR] = 0x00ff, [WDATA] = 0xffff,
	};

	return reg >= IMAX1 && reg <= IMAX5 ? 0x7777 : bits[reg];
}

/* Guess: the curves are given only as a picture. These share its ends and are never dark early. */
static double duty_of(uint16_t lcr, uint8_t level)
{
	const double top_code = 2 * 255;
	const double range = lcr & LCR_LOG10 ? 10 : 512;

	if ((lcr & LCR_LINEAR) || level == 0 || level == 255)
		return level / 256.0;
	return ceil(top_code * (pow(range, level / 255.0) - 1) / (range - 1)) / 512;
}

static struct sim_light light_at(const struct sim_aw9120 *state, unsigned pin, uint8_t level)
{
	const unsigned imax = state->registers[IMAX1 + pin / 4] >> pin % 4 * 4 & 7;

	if (!state->registers[GCR] || !(channel_bits(state, LER1) >> pin & 1))
		return (struct sim_light){0};
	return (struct sim_light){imax * MA_PER_IMAX_STEP, duty_of(state->lcr_in_effect, level)};
}

static struct sim_light light(const struct sim_target *target, unsigned pin)
{
	const struct sim_aw9120 *state = &target->chip->aw9120;

	return light_at(state, pin, state->asp.dimmers[pin].level);
}

static void reset(const struct sim_target *target, bool power_on)
{
	struct sim_aw9120 *state = &target->chip->aw9120;

	(void)power_on;
	memset(state, 0, sizeof(*state));
	state->registers[IDRST] = CHIP_ID;
	state->registers[LCR] = state->lcr_in_effect = 0x0080;
	state->registers[WPR] = UNLOCKED;
}

static void advance(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_aw9120 *state = &target->chip->aw9120;
	const uint64_t quarter_us = 4 * elapsed_us + state->quarter_us_into_tick;

	if (!state->registers[GCR])
		return;
	state->quarter_us_into_tick = (uint32_t)(quarter_us % QUARTER_US_PER_TICK);
	sim_asp_advance(target, quarter_us / QUARTER_US_PER_TICK);

	for (unsigned pin = 0; pin < SIM_ASP_CHANNELS; pin++) {
		const struct sim_asp_dimmer *dimmer = &state->asp.dimmers[pin];

		if (dimmer->lowest == dimmer->highest)
			continue;
		sim_record_light(target, pin, light_at(state, pin, dimmer->lowest));
		sim_record_light(target, pin, light_at(state, pin, dimmer->highest));
	}
}

static void check_load_mode(const struct sim_target *target)
{
	if (target->chip->aw9120.registers[PMD] != PMD_LOAD)
		sim_violation(target, "SRAM changed while PMD is set to run");
}

static void write_lcr(const struct sim_target *target, uint16_t value)
{
	struct sim_aw9120 *state = &target->chip->aw9120;

	if ((value & LCR_LIRMD) == LCR_LIRMD)
		sim_violation(target, "LIRMD 3 is undefined");
	if (value & LCR_SRMINI) {
		check_load_mode(target);
		memset(state->asp.sram, 0, sizeof(state->asp.sram));
	}
	state->registers[LCR] = value & (uint16_t)~LCR_SRMINI;
}

static void write_pmd(const struct sim_target *target, uint16_t value)
{
	struct sim_aw9120 *state = &target->chip->aw9120;

	if (value == PMD_UNDEFINED) {
		sim_violation(target, "PMD 3 is undefined");
		return;
	}
	if (value != PMD_RUN)
		state->asp.busy_ticks = 0;
	if (value == PMD_RESTART)
		state->asp.core.pc = (uint8_t)state->registers[SADDR];
	state->registers[PMD] = value == PMD_LOAD ? PMD_LOAD : PMD_RUN;
}

static void store(const struct sim_target *target, uint8_t reg, uint16_t value)
{
	struct sim_aw9120 *state = &target->chip->aw9120;
	struct sim_asp *asp = &state->asp;
	const bool is_active = state->registers[GCR];

	switch (reg) {
	case IDRST:
		if (value == RESET_KEY)
			reset(target, false);
		else
			sim_violation(target, "0x%04x in IDRST is not the reset key", value);
		break;
	case GCR:
		/* Guess: while GCR is clear the processor is held in reset, with an empty SRAM. */
		if (is_active && !value)
			*asp = (struct sim_asp){.run_mode = asp->run_mode};
		state->registers[GCR] = value;
		break;
	case LCR:
		write_lcr(target, value);
		break;
	case PMD:
		write_pmd(target, value);
		break;
	case RMD:
		asp->run_mode = (uint8_t)value;
		break;
	case PCR:
		if (state->registers[PMD] == PMD_RUN && asp->run_mode == SIM_ASP_RUN)
			sim_violation(target, "PCR written while the program runs");
		asp->core.pc = (uint8_t)value;
		break;
	case CMDR:
		state->registers[CMDR] = value;
		if (is_active)
			sim_asp_command(target, value);
		break;
	case WDATA:
		check_load_mode(target);
		if (is_active)
			asp->sram[(uint8_t)state->registers[WADDR]] = value;
		state->registers[WADDR] = (uint8_t)(state->registers[WADDR] + 1);
		break;
	default:
		state->registers[reg] = value;
	}
}

/* The datasheet does not say when LCR acts, or what becomes of a disabled channel's level. */
static void apply_readings(struct sim_chip *chip)
{
	struct sim_aw9120 *state = &chip->aw9120;

	if (!state->registers[GCR] || (chip->readings & SIM_LCR_ACTS_AT_ONCE))
		state->lcr_in_effect = state->registers[LCR];
	if (!(chip->readings & SIM_DISABLED_FORGETS))
		return;
	for (unsigned pin = 0; pin < SIM_ASP_CHANNELS; pin++)
		if (!(channel_bits(state, LER1) >> pin & 1))
			state->asp.dimmers[pin] = (struct sim_asp_dimmer){0};
}

/* Guess: half a word is lost, and so is whatever follows the first. */
static void write_word(const struct sim_target *target, const uint8_t *data, size_t length)
{
	const uint8_t reg = target->chip->pointer;
	const uint16_t writable = writable_bits(reg);
	uint16_t value;

	if (length != 2)
		sim_violation(target, "%zu data bytes for register 0x%02x instead of one word",
			      length, reg);
	if (length < 2)
		return;
	if (!writable) {
		sim_violation(target, "a write to %s register 0x%02x",
			      defined(reg) ? "read-only" : "undefined", reg);
		return;
	}
	if (reg != WPR && target->chip->aw9120.registers[WPR] != UNLOCKED) {
		sim_violation(target, "a write to register 0x%02x under write protection", reg);
		return;
	}

	value = (uint16_t)(data[0] << 8 | data[1]);
	if (value & ~writable)
		sim_violation(target, "0x%04x sets reserved bits of register 0x%02x", value, reg);
	store(target, reg, value & writable);
	apply_readings(target->chip);
	sim_record_pins(target);
}

/* Guess: reading WDATA leaves WADDR alone. */
static int peek(const struct sim_target *target, uint8_t reg)
{
	const struct sim_aw9120 *state = &target->chip->aw9120;
	const struct sim_asp *asp = &state->asp;

	if (!defined(reg))
		return -EINVAL;
	if (reg >= RA && reg < R1)
		return asp->core.accumulators[reg - RA];
	if (reg >= R1 && reg < GRPR)
		return asp->core.data[reg - R1];

	switch (reg) {
	case RMD:
		return asp->run_mode;
	case LISR:
		return asp->interrupt_pending;
	case PCR:
		return asp->core.pc;
	case WDATA:
		return asp->sram[(uint8_t)state->registers[WADDR]];
	default:
		return state->registers[reg];
	}
}

/* Guess: reading LISR is the response to an interrupt after which LIRMD applies. */
static void answer_interrupt(struct sim_aw9120 *state)
{
	if (state->asp.interrupt_pending)
		state->asp.run_mode = (uint8_t)((state->lcr_in_effect & LCR_LIRMD) >> 6);
	state->asp.interrupt_pending = false;
}

static void read_words(const struct sim_target *target, uint8_t *bytes, size_t length)
{
	struct sim_chip *chip = target->chip;
	/* A bus scan reads one byte from wherever the pointer was left. */
	const bool is_probe = length == 1 && !chip->pointer_chosen;

	for (size_t i = 0; i < length; i += 2) {
		const uint8_t reg = chip->pointer++;
		const int value = defined(reg) ? peek(target, reg) : 0;

		if (!defined(reg) && !is_probe)
			sim_violation(target, "a read of undefined register 0x%02x", reg);
		bytes[i] &= (uint8_t)(value >> 8);
		if (i + 1 < length)
			bytes[i + 1] &= (uint8_t)value;
		if (reg == LISR)
			answer_interrupt(&chip->aw9120);
	}
}

static const struct sim_model model = {
	.enable_wait_us = START_US,
	.reset = reset,
	.advance = advance,
	.write = write_word,
	.read = read_words,
	.peek = peek,
	.light = light,
};

const struct sim_part sim_aw9120 = {"aw9120", SIM_ASP_CHANNELS, &model, .enable_low_resets = true};
