/* An AW210xx's breathing pattern controller. */
#include "lib/sim/model.h"

#include <math.h>

enum {
	CFG_ENABLE = 0x01,
	CFG_AUTONOMOUS = 0x02,
	CFG_RAMP = 0x04,
	CFG_SWITCH = 0x08
};
enum {
	GO_RUN = 0x01,
	GO_RUNNING = 0x02,
	GO_ENDED = 0x04
};

bool sim_pattern_enabled(const uint8_t *registers)
{
	return registers[SIM_PATCFG] & CFG_ENABLE;
}

bool sim_pattern_autonomous(const uint8_t *registers)
{
	return sim_pattern_enabled(registers) && (registers[SIM_PATCFG] & CFG_AUTONOMOUS);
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
static void follow_switch(struct sim_pattern *pattern, const uint8_t *registers,
			  uint64_t elapsed_us)
{
	const bool rising = registers[SIM_PATCFG] & CFG_SWITCH;
	const uint32_t ramp_us = time_us(registers[rising ? SIM_PATT0 : SIM_PATT1] >> 4, 0);
	double travel = 1;

	if ((registers[SIM_PATCFG] & CFG_RAMP) && ramp_us > 0)
		travel = (double)elapsed_us / ramp_us;
	pattern->height = fmax(0, fmin(1, pattern->height + (rising ? travel : -travel)));
}

/* Guess: only the rising edge of RUN matters, so clearing it stops nothing. */
void sim_pattern_written(const struct sim_target *target, uint8_t reg, uint8_t previous)
{
	struct sim_pattern *pattern = &target->chip->aw210xx.pattern;
	uint8_t *registers = &target->registers[target->family->patcfg];

	if (!sim_pattern_autonomous(registers)) {
		registers[SIM_PATGO] &= GO_RUN;
		if (sim_pattern_enabled(registers))
			follow_switch(pattern, registers, 0);
		else
			pattern->height = 0;
	} else if (reg == target->family->patcfg + SIM_PATGO &&
		   (registers[SIM_PATGO] & ~previous & GO_RUN)) {
		const struct sim_envelope_shape shape = shape_of(target->family, registers);

		registers[SIM_PATGO] = GO_RUN | GO_RUNNING;
		pattern->envelope = (struct sim_envelope){.phase = registers[SIM_PATT2] >> 4 & 3};
		pattern->height = sim_envelope_height(&pattern->envelope, &shape);
	}
}

void sim_pattern_advance(const struct sim_target *target, uint64_t elapsed_us)
{
	struct sim_pattern *pattern = &target->chip->aw210xx.pattern;
	uint8_t *registers = &target->registers[target->family->patcfg];
	struct sim_span span = {pattern->height, pattern->height};

	if (!sim_pattern_enabled(registers))
		return;
	if (registers[SIM_PATGO] & GO_RUNNING) {
		const struct sim_envelope_shape shape = shape_of(target->family, registers);

		if (sim_envelope_advance(&pattern->envelope, &shape, elapsed_us, &span))
			registers[SIM_PATGO] = (registers[SIM_PATGO] & GO_RUN) | GO_ENDED;
		pattern->height = sim_envelope_height(&pattern->envelope, &shape);
	} else if (!sim_pattern_autonomous(registers)) {
		follow_switch(pattern, registers, elapsed_us);
		span.lowest = fmin(span.lowest, pattern->height);
		span.highest = fmax(span.highest, pattern->height);
	}
	for (unsigned pin = 0; pin < target->part->pins; pin++) {
		if (!sim_aw210xx_grouped(target, pin))
			continue;
		sim_record_light(target, pin, sim_aw210xx_light_at(target, pin, span.lowest));
		sim_record_light(target, pin, sim_aw210xx_light_at(target, pin, span.highest));
	}
}
