/* The state of the AW9120's processor and its twenty dimmers (datasheet V1.4, section 9.5.3). */
#pragma once

#include <stdint.h>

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
