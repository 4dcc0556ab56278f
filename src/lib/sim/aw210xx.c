/* An AW210xx's registers as the bus sees them, and what time does to them. */
#include "lib/sim/model.h"

#include <string.h>

#define START_US 2000
#define OSCILLATOR_SETTLE_US 200
#define PATGO_RUN 0x01
#define SLEW_RATES 0x07

static size_t br_bytes(const struct sim_target *target)
{
	return (size_t)target->part->pins * (target->family->twelve_bit ? 2 : 1);
}

static bool within(uint8_t reg, uint8_t first, size_t count)
{
	return reg >= first && reg < first + count;
}

static void load_initial_values(struct sim_aw210xx *state, const struct sim_range *range)
{
	for (; range->count > 0; range++)
		memset(&state->registers[range->first], range->initial, range->count);
}

/* Guess: only the supply sets the power-on flag, not EN. */
static void reset(const struct sim_target *target, bool power_on)
{
	const struct sim_aw210xx_family *family = target->family;
	struct sim_aw210xx *state = &target->chip->aw210xx;
	const uint8_t id = state->registers[family->reset];
	const uint8_t version = state->registers[family->version];

	*state = (struct sim_aw210xx){0};
	load_initial_values(state, family->ranges);
	load_initial_values(state, target->part->ranges);
	/* Only a new chip has no ID yet. Another keeps its own, which a test may have changed. */
	if (id) {
		state->registers[family->reset] = id;
		state->registers[family->version] = version;
	}
	if (power_on)
		state->registers[family->uvcr] = SIM_UVCR_POWERED_ON;
}

/* Guess: only BR counts, so a chip that is lit by its group or by forced duty goes dark. */
static bool idle(const struct sim_target *target)
{
	const struct sim_aw210xx_family *family = target->family;
	const uint8_t gcr = target->registers[family->gcr];

	if (!(gcr & SIM_GCR_APSE) || !(gcr & SIM_GCR_CHIPEN))
		return false;
	if (family->pattern_prevents_sleep &&
	    sim_pattern_autonomous(&target->registers[family->patcfg]))
		return false;
	for (size_t i = 0; i < br_bytes(target); i++)
		if (target->registers[family->br + i] || target->chip->aw210xx.latched_br[i])
			return false;
	return true;
}

static void fall_asleep(const struct sim_target *target)
{
	sim_record_pins(target);
	for (unsigned pin = 0; pin < target->part->pins; pin++) {
		if (sim_aw210xx_grouped(target, pin)) {
			sim_violation(target, "auto power-save stops a group or pattern");
			return;
		}
	}
}

/* Guess: in standby a pattern pauses, and goes on from there. */
static void advance(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_aw210xx *state = &target->chip->aw210xx;

	if (sim_aw210xx_awake(target) && idle(target)) {
		const uint32_t idle_us =
			sim_count_up(state->idle_us, elapsed_us, SIM_POWER_SAVE_AFTER_US);

		sim_pattern_advance(target, idle_us - state->idle_us);
		state->idle_us = idle_us;
		if (!sim_aw210xx_awake(target))
			fall_asleep(target);
	} else if (sim_aw210xx_awake(target)) {
		sim_pattern_advance(target, elapsed_us);
	}
	sim_aw210xx_time_detection(target, elapsed_us);
}

static uint8_t writable_bits(const struct sim_target *target, const struct sim_range *range,
			     uint8_t reg)
{
	const struct sim_aw210xx_family *family = target->family;
	const bool single_byte = target->registers[family->gcr2] & SIM_GCR2_SBMD;

	if (!family->twelve_bit || range->first != family->br || (reg - family->br) % 2 == 0)
		return range->writable;
	return single_byte && within(reg, family->br, target->part->pins) ? 0xff : 0x0f;
}

static void latch_colours(const struct sim_target *target)
{
	memcpy(target->chip->aw210xx.latched_colour, &target->registers[target->family->colour],
	       target->part->pins);
}

/* Guess: UPDATE works in standby. */
static void strobe(const struct sim_target *target, uint8_t reg, uint8_t value)
{
	const struct sim_aw210xx_family *family = target->family;

	if (value != 0) {
		sim_violation(target, "0x%02x written to %s, which takes only 0", value,
			      reg == family->update ? "UPDATE" : "RESET");
	} else if (reg == family->update) {
		memcpy(target->chip->aw210xx.latched_br, &target->registers[family->br],
		       br_bytes(target));
		latch_colours(target);
	} else if (family->resets_in_standby || (target->registers[family->gcr] & SIM_GCR_CHIPEN)) {
		reset(target, false);
		target->chip->starting_us = START_US;
	} else {
		sim_violation(target, "a reset in standby");
	}
}

static void gcr_written(const struct sim_target *target, uint8_t previous)
{
	static const uint8_t slowest_clock_by_resolution[4] = {7, 6, 3, 6};
	const uint8_t gcr = target->registers[target->family->gcr];

	if ((gcr >> 4 & 7) > slowest_clock_by_resolution[gcr >> 1 & 3])
		sim_violation(target, "GCR 0x%02x is an undefined frequency and resolution", gcr);
	if (gcr & ~previous & SIM_GCR_CHIPEN)
		target->chip->settling_us = OSCILLATOR_SETTLE_US;
	target->chip->aw210xx.stopped_by_heat = false;
}

static void control_written(const struct sim_target *target, uint8_t reg, uint8_t previous)
{
	const struct sim_aw210xx_family *family = target->family;

	if (reg == family->gcr)
		gcr_written(target, previous);
	else if (reg == family->gcr2 && !(target->registers[reg] & SIM_GCR2_LATCH_SL))
		latch_colours(target);
	else if (reg >= family->patcfg)
		sim_pattern_written(target, reg, previous);
	else
		sim_aw210xx_check_detection_write(target, reg, previous);
}

static void settle(const struct sim_target *target)
{
	sim_aw210xx_supervise(target);
	if (!idle(target))
		target->chip->aw210xx.idle_us = 0;
	sim_record_pins(target);
}

/* Frames are made of BR and colour bytes, so those look at no more pins than they can change. */
static void store(const struct sim_target *target, uint8_t reg, uint8_t value)
{
	const struct sim_aw210xx_family *family = target->family;
	struct sim_aw210xx *state = &target->chip->aw210xx;
	const uint8_t previous = target->registers[reg];

	target->registers[reg] = value;
	if (within(reg, family->br, br_bytes(target))) {
		if (state->idle_us > 0 && value != 0)
			settle(target);
	} else if (within(reg, family->colour, target->part->pins)) {
		const unsigned pin = (unsigned)(reg - family->colour);

		if (!(target->registers[family->gcr2] & SIM_GCR2_LATCH_SL))
			state->latched_colour[pin] = value;
		sim_record_light(target, pin, sim_aw210xx_light(target, pin));
	} else {
		control_written(target, reg, previous);
		settle(target);
	}
}

static void write_register(const struct sim_target *target, uint8_t reg, uint8_t value)
{
	const struct sim_range *range = sim_range_of(target->part, reg);
	uint8_t writable;

	if (!range || !range->writable) {
		sim_violation(target, "a write to %s register 0x%02x",
			      range ? "read-only" : "undefined", reg);
		return;
	}
	if (reg == target->family->update || reg == target->family->reset) {
		strobe(target, reg, value);
		settle(target);
		return;
	}

	writable = writable_bits(target, range, reg);
	if (value & ~writable)
		sim_violation(target, "0x%02x sets %s bits of register 0x%02x", value,
			      value & range->status ? "read-only" : "reserved", reg);
	store(target, reg, (value & writable) | (target->registers[reg] & range->status));
}

static void write_block(const struct sim_target *target, const uint8_t *data, size_t length)
{
	struct sim_chip *chip = target->chip;
	bool reported_haste = chip->settling_us > 0;

	for (size_t i = 0; i < length; i++) {
		if (chip->starting_us > 0) {
			sim_violation(target, "more bytes in the message that resets the chip");
			return;
		}
		if (chip->settling_us > 0 && !reported_haste) {
			sim_violation(target, "more bytes in the message that sets CHIPEN");
			reported_haste = true;
		}
		write_register(target, chip->pointer++, data[i]);
	}
}

/* Returns the bits of a register that read as 0 under SIM_HARSH_READS. */
static uint8_t hidden_bits(const struct sim_target *target, uint8_t reg)
{
	if (reg == target->family->gcr && target->chip->aw210xx.idle_us >= SIM_POWER_SAVE_AFTER_US)
		return SIM_GCR_CHIPEN;
	if (reg == target->family->patcfg + SIM_PATGO)
		return PATGO_RUN;
	return reg == target->family->slew ? SLEW_RATES : 0;
}

static void read_block(const struct sim_target *target, uint8_t *bytes, size_t length)
{
	struct sim_chip *chip = target->chip;
	/* A bus scan reads one byte from wherever the pointer was left. */
	const bool is_probe = length == 1 && !chip->pointer_chosen;

	for (size_t i = 0; i < length; i++) {
		const uint8_t reg = chip->pointer++;
		const struct sim_range *range = sim_range_of(target->part, reg);

		if (!range || reg == target->family->update) {
			if (!is_probe)
				sim_violation(target, "a read of %s register 0x%02x",
					      range ? "write-only" : "undefined", reg);
			bytes[i] = 0;
			continue;
		}
		sim_aw210xx_check_detection_read(target, reg);
		bytes[i] &= target->registers[reg];
		target->registers[reg] &= (uint8_t)~range->cleared_by_read;
		if (!chip->harsh_reads)
			continue;
		bytes[i] &= (uint8_t)~hidden_bits(target, reg);
		if (reg == target->family->uvcr)
			target->registers[reg] &= (uint8_t)~range->writable;
	}
	/* A flag whose cause lasts comes back. */
	sim_aw210xx_supervise(target);
}

static bool hears_broadcast(const struct sim_target *target)
{
	return !(target->registers[target->family->gcr2] & SIM_GCR2_BSDIS);
}

const struct sim_model sim_aw210xx_model = {
	.enable_wait_us = START_US,
	.reset = reset,
	.advance = advance,
	.write = write_block,
	.read = read_block,
	.light = sim_aw210xx_light,
	.surroundings_changed = settle,
	.dip = sim_aw210xx_dip,
	.hears_broadcast = hears_broadcast,
};
