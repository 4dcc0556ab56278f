#include "lib/sim/aw9120.h"

#include <string.h>

#define FINE_UNIT_TICKS 16U    /* 0.5 ms */
#define COARSE_UNIT_TICKS 512U /* 16 ms */
#define EVERY_CHANNEL ((UINT32_C(1) << SIM_ASP_CHANNELS) - 1)
/*
 * A program that has not repeated itself after this many instructions in one call loses the rest
 * of the time. That takes half a minute of counting without a wait.
 */
#define INSTRUCTION_BUDGET (UINT32_C(1) << 20)
#define FIRST_CHECKPOINT 32

enum {
	CHANNEL_UNMASKED = 0x1e,
	CHANNEL_ALL = 0x1f
};
enum {
	DATA_R8 = 0x07,
	DATA_GMSK1 = 0x0d,
	DATA_GMSK2,
	DATA_GMSK3
};
enum {
	END_RESTART = 0x01,
	END_INTERRUPT = 0x02
};

/* The high byte of an instruction, with its operand bits clear. */
enum opcode {
	OP_JP = 0x00,
	OP_NOP = 0x01,
	OP_JPZ = 0x04,
	OP_JPNZ = 0x05,
	OP_JPS = 0x06,
	OP_JPNS = 0x07,
	OP_LD = 0x08,
	OP_CMPI = 0x0c,
	OP_ANDR = 0x10,
	OP_ORR = 0x14,
	OP_RDR = 0x18,
	OP_WDR = 0x1c,
	OP_ADDI = 0x20,
	OP_SUBI = 0x24,
	OP_ADDR = 0x28,
	OP_SUBR = 0x2c,
	OP_CMPR = 0x30,
	OP_END = 0x34,
	OP_MASKOFF = 0x36,
	OP_MASKON = 0x37,
	OP_WAITI = 0x38,
	OP_SETPWMR = 0x40,
	OP_RAMPR = 0x42,
	OP_SETSTEPTMRR = 0x44,
	OP_SETSTEPTMRI = 0x80,
	OP_SETPWMI = 0xa0,
	OP_RAMPI = 0xc0,
};

enum action {
	SET_LEVEL,
	RAMP_UP,
	RAMP_DOWN,
	SET_STEP_TIME
};

struct led_command {
	enum action action;
	unsigned channel;
	uint8_t amount;
	bool coarse;
};

/* One call's work. Ticks count from its start, and a dimmer is moved only when it is needed. */
struct run {
	const struct sim_target *target;
	const struct sim_aw9120 *state;
	struct sim_asp *asp;
	uint64_t now;
	uint64_t dimmer_times[SIM_ASP_CHANNELS];
	uint32_t commanded; /* the channels, since the last checkpoint */
};

struct checkpoint {
	uint64_t time;
	struct sim_asp_core core;
	struct sim_asp_dimmer dimmers[SIM_ASP_CHANNELS];
};

static void set_level(struct sim_asp_dimmer *dimmer, uint8_t level)
{
	dimmer->level = level;
	if (level < dimmer->lowest)
		dimmer->lowest = level;
	if (level > dimmer->highest)
		dimmer->highest = level;
}

/* Guesses: the step time starts at its shortest, and a ramp outlives the program's end. */
static struct sim_asp_dimmer *dimmer_now(struct run *run, unsigned channel)
{
	struct sim_asp_dimmer *dimmer = &run->asp->dimmers[channel];
	const uint32_t step_ticks = dimmer->step_ticks ? dimmer->step_ticks : FINE_UNIT_TICKS;
	const uint64_t ticks = run->now - run->dimmer_times[channel] + dimmer->ticks_into_step;
	const bool rising = dimmer->goal > dimmer->level;
	const unsigned distance =
		(unsigned)(rising ? dimmer->goal - dimmer->level : dimmer->level - dimmer->goal);

	run->dimmer_times[channel] = run->now;
	if (ticks >= (uint64_t)distance * step_ticks) {
		set_level(dimmer, dimmer->goal);
		dimmer->ticks_into_step = 0;
	} else {
		const int steps = (int)(ticks / step_ticks);

		set_level(dimmer, (uint8_t)(dimmer->level + (rising ? steps : -steps)));
		dimmer->ticks_into_step = (uint32_t)(ticks % step_ticks);
	}
	return dimmer;
}

/* Any command ends a ramp in progress; for a new step time that is a guess. */
static void command_dimmer(struct sim_asp_dimmer *dimmer, const struct led_command *command)
{
	const int amount = command->amount;
	int goal = dimmer->level;

	switch (command->action) {
	case SET_LEVEL:
		set_level(dimmer, command->amount);
		goal = amount;
		break;
	case RAMP_UP:
		goal = goal + amount > 255 ? 255 : goal + amount;
		break;
	case RAMP_DOWN:
		goal = goal < amount ? 0 : goal - amount;
		break;
	case SET_STEP_TIME:
		dimmer->step_ticks = (command->amount + 1U) *
				     (command->coarse ? COARSE_UNIT_TICKS : FINE_UNIT_TICKS);
		break;
	}
	dimmer->goal = (uint8_t)goal;
	dimmer->ticks_into_step = 0;
}

static bool decode_led_command(const struct sim_asp_core *core, uint16_t word,
			       struct led_command *command)
{
	const unsigned high = word >> 8;

	command->coarse = word & 0x80;
	if (high >= OP_SETSTEPTMRI) {
		command->channel = high & 0x1f;
		command->amount = (uint8_t)word;
		if (high >= OP_RAMPI) {
			command->action = high & 0x20 ? RAMP_UP : RAMP_DOWN;
		} else if (high >= OP_SETPWMI) {
			command->action = SET_LEVEL;
		} else {
			command->action = SET_STEP_TIME;
			command->amount &= 0x3f;
		}
		return true;
	}

	command->channel = core->accumulators[word >> 2 & 3];
	command->amount = core->accumulators[word & 3];
	switch (high & ~1U) {
	case OP_SETPWMR:
		command->action = SET_LEVEL;
		break;
	case OP_RAMPR:
		command->action = high & 1 ? RAMP_UP : RAMP_DOWN;
		break;
	case OP_SETSTEPTMRR:
		command->action = SET_STEP_TIME;
		break;
	default:
		return false;
	}
	return (word & 0x70) == 0;
}

static void obey(struct run *run, const struct led_command *command, uint32_t channels)
{
	const uint8_t *data = run->asp->core.data;

	if (command->channel < SIM_ASP_CHANNELS) {
		channels &= UINT32_C(1) << command->channel;
	} else if (command->channel == CHANNEL_UNMASKED) {
		channels &= ~((uint32_t)data[DATA_GMSK3] << 12 | (uint32_t)data[DATA_GMSK2] << 8 |
			      data[DATA_GMSK1]);
	} else if (command->channel != CHANNEL_ALL) {
		sim_violation(run->target, "a command to undefined channel %u", command->channel);
		return;
	}

	channels &= EVERY_CHANNEL;
	if (!(run->target->chip->readings & SIM_DISABLED_OBEYS))
		channels &= channel_bits(run->state, LER1);
	run->commanded |= channels;
	for (unsigned channel = 0; channels >> channel; channel++)
		if (channels >> channel & 1)
			command_dimmer(dimmer_now(run, channel), command);
}

/* Guess: S is bit 7 of the result, and the jumps test the flags of the last arithmetic. */
static uint8_t with_flags(struct sim_asp_core *core, int result)
{
	const uint8_t byte = (uint8_t)result;

	core->zero = byte == 0;
	core->sign = byte >> 7;
	return byte;
}

static bool check_data_address(const struct run *run, uint8_t address)
{
	if (address <= DATA_R8 || (address >= DATA_GMSK1 && address <= DATA_GMSK3))
		return true;
	sim_violation(run->target, "the program uses undefined data address 0x%02x", address);
	return false;
}

/* Guess: a masked or disabled interrupt is lost rather than kept for later. */
static void end_program(struct run *run, uint16_t word)
{
	struct sim_asp *asp = run->asp;

	asp->run_mode = SIM_ASP_HOLD;
	if (word & END_RESTART)
		asp->core.pc = (uint8_t)run->state->registers[SADDR];
	if ((word & END_INTERRUPT) && (run->state->lcr_in_effect & LCR_LIE) &&
	    !asp->core.interrupt_masked)
		asp->interrupt_pending = true;
}

/*
 * Runs any instruction but a wait or an LED command. Returns false for a word that is none.
 * Guess: ADDR and SUBR take Rx, not Rz, as the first operand.
 */
static bool compute(struct run *run, uint16_t word)
{
	struct sim_asp_core *core = &run->asp->core;
	const unsigned high = word >> 8;
	const bool names_rz = high >= OP_LD && high < OP_CMPR;
	const bool names_rx_ry = high >= OP_ADDR;
	const bool jumps[] = {[OP_JP] = true,
			      [OP_JPZ] = core->zero,
			      [OP_JPNZ] = !core->zero,
			      [OP_JPS] = core->sign,
			      [OP_JPNS] = !core->sign};
	uint8_t *rz = &core->accumulators[high & 3];
	const uint8_t first = names_rx_ry ? core->accumulators[word >> 2 & 3] : *rz;
	const uint8_t operand = names_rx_ry ? core->accumulators[word & 3] : (uint8_t)word;

	switch (names_rz ? high & 0xfc : high) {
	case OP_NOP:
		return true;
	case OP_JP:
	case OP_JPZ:
	case OP_JPNZ:
	case OP_JPS:
	case OP_JPNS:
		if (jumps[high])
			core->pc = operand;
		return true;
	case OP_LD:
		*rz = operand;
		return true;
	case OP_CMPI:
	case OP_CMPR:
		with_flags(core, first - operand);
		return true;
	case OP_ANDR:
		*rz = with_flags(core, first & operand);
		return true;
	case OP_ORR:
		*rz = with_flags(core, first | operand);
		return true;
	case OP_RDR:
		if (check_data_address(run, operand))
			*rz = core->data[operand];
		return true;
	case OP_WDR:
		if (check_data_address(run, operand))
			core->data[operand] = operand == DATA_GMSK2 ? *rz & 0x0f : *rz;
		return true;
	case OP_ADDI:
	case OP_ADDR:
		*rz = with_flags(core, first + operand);
		return true;
	case OP_SUBI:
	case OP_SUBR:
		*rz = with_flags(core, first - operand);
		return true;
	case OP_END:
		end_program(run, word);
		return true;
	case OP_MASKOFF:
	case OP_MASKON:
		core->interrupt_masked = high == OP_MASKON;
		return true;
	default:
		return false;
	}
}

/* Returns the ticks that it takes. Guess: a word that is no instruction is passed over. */
static uint32_t execute(struct run *run)
{
	struct sim_asp *asp = run->asp;
	const uint8_t mode = asp->run_mode;
	const uint8_t address = asp->core.pc++;
	const uint16_t word = asp->sram[address];
	struct led_command command;
	uint32_t wait_ticks = 0;

	if ((word >> 8 & 0xf8) == OP_WAITI)
		wait_ticks = (word & 0x3ffU) * (word & 0x400 ? COARSE_UNIT_TICKS : FINE_UNIT_TICKS);
	else if (decode_led_command(&asp->core, word, &command))
		obey(run, &command, ~channel_bits(run->state, CTRS1));
	else if (!compute(run, word))
		sim_violation(run->target, "0x%04x at 0x%02x is run but is no instruction", word,
			      address);

	if (mode != SIM_ASP_RUN)
		asp->run_mode = SIM_ASP_HOLD;
	if (mode == SIM_ASP_REPEAT)
		asp->core.pc = address;
	return wait_ticks > 0 ? wait_ticks : 1;
}

static void take_checkpoint(struct run *run, struct checkpoint *checkpoint)
{
	checkpoint->time = run->now;
	checkpoint->core = run->asp->core;
	for (unsigned channel = 0; channel < SIM_ASP_CHANNELS; channel++)
		checkpoint->dimmers[channel] = *dimmer_now(run, channel);
	run->commanded = 0;
}

/* A dimmer that the loop leaves alone may be in a long ramp, and does not count. */
static bool back_at(struct run *run, const struct checkpoint *checkpoint)
{
	if (memcmp(&run->asp->core, &checkpoint->core, sizeof(checkpoint->core)) != 0)
		return false;

	for (unsigned channel = 0; channel < SIM_ASP_CHANNELS; channel++) {
		const struct sim_asp_dimmer *then = &checkpoint->dimmers[channel];
		const struct sim_asp_dimmer *now;

		if (!(run->commanded >> channel & 1))
			continue;
		now = dimmer_now(run, channel);
		if (now->level != then->level || now->goal != then->goal ||
		    now->step_ticks != then->step_ticks ||
		    now->ticks_into_step != then->ticks_into_step)
			return false;
	}
	return true;
}

static void skip_loops(struct run *run, uint64_t period, uint64_t end)
{
	run->now += (end - run->now) / period * period;
	for (unsigned channel = 0; channel < SIM_ASP_CHANNELS; channel++)
		if (run->commanded >> channel & 1)
			run->dimmer_times[channel] = run->now;
}

/* Brent's cycle search: checkpoints ever further apart, until the state comes round to one. */
static void run_program(struct run *run, uint64_t end)
{
	struct checkpoint checkpoint = {0};
	uint32_t next_checkpoint = FIRST_CHECKPOINT;
	bool searching = false;

	for (uint32_t executed = 0; executed < INSTRUCTION_BUDGET; executed++) {
		if (run->now >= end || run->asp->run_mode == SIM_ASP_HOLD)
			return;
		if (executed == next_checkpoint) {
			take_checkpoint(run, &checkpoint);
			next_checkpoint *= 2;
			searching = true;
		}
		run->now += execute(run);
		if (searching && run->now < end && run->asp->run_mode == SIM_ASP_RUN &&
		    back_at(run, &checkpoint)) {
			skip_loops(run, run->now - checkpoint.time, end);
			searching = false;
		}
	}
}

void sim_asp_advance(const struct sim_target *target, uint64_t ticks)
{
	struct sim_aw9120 *state = &target->chip->aw9120;
	struct sim_asp *asp = &state->asp;
	struct run run = {.target = target, .state = state, .asp = asp, .now = asp->busy_ticks};

	for (unsigned channel = 0; channel < SIM_ASP_CHANNELS; channel++) {
		struct sim_asp_dimmer *dimmer = &asp->dimmers[channel];

		dimmer->lowest = dimmer->highest = dimmer->level;
	}
	if (state->registers[PMD] == PMD_RUN)
		run_program(&run, ticks);

	asp->busy_ticks = run.now > ticks ? (uint32_t)(run.now - ticks) : 0;
	run.now = ticks;
	for (unsigned channel = 0; channel < SIM_ASP_CHANNELS; channel++)
		dimmer_now(&run, channel);
}

void sim_asp_command(const struct sim_target *target, uint16_t word)
{
	struct sim_aw9120 *state = &target->chip->aw9120;
	struct run run = {.target = target, .state = state, .asp = &state->asp};
	struct led_command command;

	if (!decode_led_command(&run.asp->core, word, &command))
		sim_violation(target, "0x%04x in CMDR is no LED command", word);
	else if (command.channel == CHANNEL_UNMASKED)
		sim_violation(target, "0x%04x in CMDR relies on GRPR, which cannot be written",
			      word);
	else
		obey(&run, &command, channel_bits(state, CTRS1));
}
