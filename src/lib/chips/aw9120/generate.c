/*
 * A pattern as a program. It uses only the six instructions that are known to have run on the
 * chip. None of those counts, so a number of cycles is written out in full.
 */
#include <string.h>
#include <sys/param.h>

#include "lib/chips/aw9120/aw9120.h"
#include "util/channels.h"

#define END 0x3400U
#define END_INTERRUPT 0x0002U
#define JP_IF 0x0400U /* to 0x07ff */
#define WAITI 0x3800U
#define WAITI_LONG 0x0400U
#define MAX_WAIT 1023U
#define STEP_LONG 0x80U
#define MAX_STEP_TIME 64U
#define LONG_TICK 32U /* 16 ms */
#define MAX_PHASE_MS 120000U

unsigned aw9120_step_time(uint32_t time_ms, unsigned steps)
{
	const uint32_t ticks = (uint32_t)((uint64_t)time_ms * TICKS_PER_MS / (steps ? steps : 1));

	if (ticks <= MAX_STEP_TIME)
		return ticks ? ticks - 1 : 0;
	return STEP_LONG | (MIN(ticks / LONG_TICK, MAX_STEP_TIME) - 1);
}

unsigned aw9120_slower_step(unsigned operand)
{
	if (operand == MAX_STEP_TIME - 1)
		return STEP_LONG | MAX_STEP_TIME / LONG_TICK;
	return MIN(operand + 1, STEP_LONG | (MAX_STEP_TIME - 1));
}

uint32_t aw9120_step_ticks(unsigned operand)
{
	return ((operand & ~STEP_LONG) + 1) * (operand & STEP_LONG ? LONG_TICK : 1);
}

unsigned aw9120_ramp_word(unsigned from, unsigned to)
{
	return (from < to ? RAMPI_UP : RAMPI_DOWN) | quantize_distance(from, to);
}

static uint32_t ramp_ms(uint32_t time_ms, unsigned steps)
{
	const uint32_t ticks = aw9120_step_ticks(aw9120_step_time(time_ms, steps));

	return time_ms ? (ticks * steps + TICKS_PER_MS - 1) / TICKS_PER_MS : 0;
}

/* A ramp that ends early is followed by a longer hold, so that the cycle keeps its length. */
void aw9120_fit_times(const struct chip *chip, unsigned peak, uint32_t time_ms[PHASES])
{
	(void)chip;
	for (unsigned phase = RISE; phase < PHASES; phase += 2) {
		const uint32_t asked = MIN(time_ms[phase], MAX_PHASE_MS);
		const uint32_t ramp = ramp_ms(asked, peak);

		/* Ending up to a tenth early is no more than the ramp's shape. */
		time_ms[phase] = ramp < asked && asked - ramp <= asked / 10 ? asked : ramp;
		time_ms[phase + 1] = MIN(time_ms[phase + 1], MAX_PHASE_MS) +
				     (asked > time_ms[phase] ? asked - time_ms[phase] : 0);
	}
}

void aw9120_emit(struct program *program, unsigned word)
{
	if (program->count < CHIPCTL_PROGRAM_WORDS)
		program->words[program->count] = (uint16_t)word;
	if (program->count <= CHIPCTL_PROGRAM_WORDS)
		program->count++;
}

void aw9120_close_program(struct program *program)
{
	const unsigned count = program->count;
	/* The highest address that the program can reach. It can be resumed after an END. */
	unsigned reach = (program->words[count - 1] & 0xff00) == JP ? 0 : count;

	for (unsigned i = 0; i < count; i++) {
		const unsigned word = program->words[i];

		if (((word & 0xff00) == JP || (word & 0xfc00) == JP_IF) && (word & 0xff) > reach)
			reach = word & 0xff;
	}
	if (reach < count)
		return;
	while (program->count <= reach)
		aw9120_emit(program, END);
	aw9120_emit(program, JP | (reach & 0xff));
}

void aw9120_emit_wait(struct program *program, uint32_t time_ms)
{
	uint32_t ticks = time_ms * TICKS_PER_MS;

	while (ticks > MAX_WAIT) {
		const uint32_t long_ticks = MIN(ticks / LONG_TICK, MAX_WAIT);

		aw9120_emit(program, WAITI | WAITI_LONG | long_ticks);
		ticks -= long_ticks * LONG_TICK;
	}
	if (ticks)
		aw9120_emit(program, WAITI | ticks);
}

static void emit_edge(struct program *program, unsigned channel, unsigned duty, bool up,
		      uint32_t time_ms)
{
	if (time_ms == 0) {
		aw9120_emit(program, SETPWMI | channel << 8 | (up ? duty : 0));
		return;
	}
	aw9120_emit(program, SETSTEPTMRI | channel << 8 | aw9120_step_time(time_ms, duty));
	aw9120_emit(program, (up ? RAMPI_UP : RAMPI_DOWN) | channel << 8 | duty);
}

static void emit_half_cycle(const struct wanted *wanted, struct program *program, unsigned phase)
{
	const struct pattern *pattern = &wanted->patterns[0];
	const uint32_t ramp = MIN(pattern->time_ms[phase], MAX_PHASE_MS);
	uint32_t fitted[PHASES];
	unsigned peak = 0;
	unsigned least = UINT16_MAX;

	for_each_channel (i, pattern->channels, CHANNELS) {
		peak = wanted->duty[i] > peak ? wanted->duty[i] : peak;
		least = MIN(least, wanted->duty[i]);
	}
	/* In a program, "all channels" are those that it controls. */
	if (least == peak)
		emit_edge(program, ALL_CHANNELS, peak, phase == RISE, ramp);
	else
		for_each_channel (i, pattern->channels, CHANNELS)
			emit_edge(program, i, wanted->duty[i], phase == RISE, ramp);

	memcpy(fitted, pattern->time_ms, sizeof(fitted));
	aw9120_fit_times(NULL, peak, fitted);
	aw9120_emit_wait(program, fitted[phase] + fitted[phase + 1]);
}

int aw9120_check_curve(const struct wanted *wanted, struct error *error)
{
	if (wanted->settings->value[SETTING_CURVE] == LCR_LINEAR)
		return 0;
	return refuse(error, "the %s runs no pattern with a logarithmic curve", wanted->chip->name);
}

bool aw9120_generate(const struct wanted *wanted, struct program *program)
{
	const uint32_t repeat = wanted->patterns[0].repeat;

	*program = (struct program){.channels = wanted->patterns[0].channels};
	for (uint32_t cycle = 0; cycle < (repeat ? MIN(repeat, CHIPCTL_PROGRAM_WORDS) : 1);
	     cycle++) {
		/* Ramps are relative, so a cycle that lost a step must not pass that on. */
		if (cycle == 0 || wanted->patterns[0].time_ms[FALL])
			aw9120_emit(program, SETPWMI | ALL_CHANNELS << 8);
		emit_half_cycle(wanted, program, RISE);
		emit_half_cycle(wanted, program, FALL);
	}
	if (repeat) {
		aw9120_emit(program, SETPWMI | ALL_CHANNELS << 8);
		aw9120_emit(program, END | END_INTERRUPT);
		/* An answered interrupt resumes the program, which must end again. */
		aw9120_emit(program, END);
		aw9120_emit(program, JP | (program->count - 1U));
	} else {
		aw9120_emit(program, JP);
	}
	return program->count <= CHIPCTL_PROGRAM_WORDS;
}
