/* An AW210xx's breathing pattern controller. */
#include "lib/sim/model.h"

#include <math.h>

enum {
	CFG_AUTONOMOUS = 0x02,
	CFG_RAMP = 0x04,
	CFG_SWITCH = 0x08
};
enum {
	GO_RUN = 0x01,
	GO_RUNNING = 0x02,
	GO_ENDED = 0x04
};

bool sim_pattern_autonomous(const uint8_t *registers)
{
	return (registers[SIM_PATCFG] & SIM_PATCFG_ENABLE) &&
	       (registers[SIM_PATCFG] & CFG_AUTONOMOUS);
}

static uint32_t time_us(unsigned code, uint32_t shortest_us)
{
	static const uint16_t milliseconds[16] = {0,	130,  260,  380,  510,	770,  1040, 1600,
						  2100, 2600, 3100, 4200, 5200, 6200, 7300, 8300};

	return code % 16 ? milliseconds[code % 16] * 1000U : shortest_us;
}

/*
 * Guesses: new times act on a running pattern at once, and without RAMPE the level jumps. The
 * AW21018 (V1.1) has two accounts of where a repeat ends; this is the one in its register table.
 */
static struct sim_envelope_shape shape_of(const struct sim_aw210xx_family *family,
					  const uint8_t *registers)
{
	return (struct sim_envelope_shape){
		.phase_us[SIM_RISE] = time_us(registers[SIM_PATT0] >> 4, 0),
		.phase_us[SIM_ON] = time_us(registers[SIM_PATT0], family->shortest_hold_us),
		.phase_us[SIM_FALL] = time_us(registers[SIM_PATT1] >> 4, 0),
		.phase_us[SIM_OFF] = time_us(registers[SIM_PATT1], family->shortest_hold_us),
		.stepped = !family->always_ramps && !(registers[SIM_PATCFG] & CFG_RAMP),
		.last_phase = registers[SIM_PATT2] & 0xc0 ? SIM_RISE : SIM_FALL,
		.repeats = (registers[SIM_PATT2] & 0x0fU) << 8 | registers[SIM_PATT3],
	};
}

/* Guess: a manual ramp moves at the rate of the rise or fall time. */
static double manual_height(double height, const uint8_t *registers, uint64_t elapsed_us)
{
	const bool rising = registers[SIM_PATCFG] & CFG_SWITCH;
	const uint32_t ramp_us = time_us(registers[rising ? SIM_PATT0 : SIM_PATT1] >> 4, 0);
	double travel = 1;

	if (!(registers[SIM_PATCFG] & SIM_PATCFG_ENABLE))
		return 0;
	if ((registers[SIM_PATCFG] & CFG_RAMP) && ramp_us > 0)
		travel = (double)elapsed_us / ramp_us;
	return fmax(0, fmin(1, height + (rising ? travel : -travel)));
}

/* Guess: only the rising edge of RUN matters, so clearing it stops nothing. */
void sim_pattern_written(const struct sim_target *target, uint8_t reg, uint8_t previous)
{
	struct sim_pattern *pattern = &target->chip->aw210xx.pattern;
	uint8_t *registers = &target->registers[target->family->patcfg];

	if (!sim_pattern_autonomous(registers)) {
		registers[SIM_PATGO] &= GO_RUN;
		pattern->height = manual_height(pattern->height, registers, 0);
	} else if (reg == target->family->patcfg + SIM_PATGO &&
		   (registers[SIM_PATGO] & ~previous & GO_RUN)) {
		const struct sim_envelope_shape shape = shape_of(target->family, registers);

		registers[SIM_PATGO] = GO_RUN | GO_RUNNING;
		pattern->envelope = (struct sim_envelope){.phase = registers[SIM_PATT2] >> 4 & 3};
		pattern->height = sim_envelope_height(&pattern->envelope, &shape);
	}
}

static void move_to(const struct sim_target *target, double height)
{
	target->chip->aw210xx.pattern.height = height;
	for (unsigned pin = 0; pin < target->part->pins; pin++)
		if (sim_aw210xx_grouped(target, pin))
			sim_record_light(target, pin, sim_aw210xx_light(target, pin));
}

void sim_pattern_advance(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_pattern *pattern = &target->chip->aw210xx.pattern;
	uint8_t *registers = &target->registers[target->family->patcfg];

	if (!sim_pattern_autonomous(registers)) {
		move_to(target, manual_height(pattern->height, registers, elapsed_us));
	} else if (registers[SIM_PATGO] & GO_RUNNING) {
		const struct sim_envelope_shape shape = shape_of(target->family, registers);
		struct sim_span span;

		if (sim_envelope_advance(&pattern->envelope, &shape, elapsed_us, &span))
			registers[SIM_PATGO] = (registers[SIM_PATGO] & GO_RUN) | GO_ENDED;
		move_to(target, span.lowest);
		move_to(target, span.highest);
		move_to(target, sim_envelope_height(&pattern->envelope, &shape));
	}
}
