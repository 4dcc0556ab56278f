/* The AW9120's program processor and its twenty dimmers (datasheet V1.4, section 9.5.3). */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct sim_target;

#define SIM_ASP_CHANNELS 20

enum sim_asp_run_mode {
	SIM_ASP_HOLD,
	SIM_ASP_STEP,
	SIM_ASP_RUN,
	SIM_ASP_REPEAT
};

/* The processor's registers: bytes only, so that memcmp() meets no padding. */
struct sim_asp_core {
	uint8_t pc;
	uint8_t accumulators[4]; /* RA to RD */
	uint8_t data[16];	 /* R1 to R8, a gap, GMSK1 to GMSK3 */
	uint8_t zero, sign;
	uint8_t interrupt_masked;
};

/* One channel's level and ramp. A tick is one cycle of the 32 kHz clock. */
struct sim_asp_dimmer {
	uint32_t step_ticks; /* 0 until it is set */
	uint32_t ticks_into_step;
	uint8_t level;
	uint8_t goal;
	uint8_t lowest, highest; /* of the levels during the last sim_asp_advance() */
};

struct sim_asp {
	uint16_t sram[256];
	struct sim_asp_core core;
	struct sim_asp_dimmer dimmers[SIM_ASP_CHANNELS];
	uint32_t busy_ticks; /* until the instruction in hand is over */
	uint8_t run_mode;
	uint8_t interrupt_pending;
};

/* What the chip's registers tell the processor. */
struct sim_asp_controls {
	uint32_t host_channels; /* a bit for each channel that obeys CMDR, not the program */
	uint32_t deaf_channels; /* those that obey neither */
	uint8_t start_address;
	bool program_mode;
	bool interrupt_enabled;
};

/* Runs a word that the host wrote to CMDR. Any but an LED command is a violation. */
void sim_asp_command(const struct sim_target *target, const struct sim_asp_controls *controls,
		     uint16_t word);
void sim_asp_advance(const struct sim_target *target, const struct sim_asp_controls *controls,
		     uint64_t ticks);
