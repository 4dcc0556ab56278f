/* The AW9120's registers (datasheet V1.4), by which aw9120.c steers the processor in asp.c. */
#pragma once

#include "lib/sim/model.h"

enum {
	IDRST = 0x00,
	GCR = 0x01,
	LER1 = 0x50,
	LER2 = 0x51,
	LCR = 0x52,
	PMD = 0x53,
	RMD = 0x54,
	CTRS1 = 0x55,
	CTRS2 = 0x56,
	IMAX1 = 0x57,
	IMAX5 = 0x5b,
	LISR = 0x5e,
	SADDR = 0x5f,
	PCR = 0x60,
	CMDR = 0x61,
	RA = 0x62,
	R1 = 0x66,
	GRPR = 0x6e,
	WPR = 0x7d,
	WADDR = 0x7e,
	WDATA = 0x7f,
};
enum {
	PMD_LOAD,
	PMD_RESTART,
	PMD_RUN,
	PMD_UNDEFINED
};
enum {
	LCR_LOG10 = 0x001,
	LCR_LINEAR = 0x002,
	LCR_LIE = 0x008,
	LCR_LIRMD = 0x0c0,
	LCR_SRMINI = 0x100
};

/* Returns a bit for each channel, from LER1 or CTRS1 and the register after it. */
static inline uint32_t channel_bits(const struct sim_aw9120 *state, unsigned first_register)
{
	return (uint32_t)state->registers[first_register + 1] << 12 |
	       state->registers[first_register];
}

/* Runs a word that the host wrote to CMDR. Any but an LED command is a violation. */
void sim_asp_command(const struct sim_target *target, uint16_t word);
void sim_asp_advance(const struct sim_target *target, uint64_t ticks);
