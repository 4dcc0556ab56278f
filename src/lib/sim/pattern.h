/* The breathing pattern controller of the AW21036, AW21024 and AW21018. */
#pragma once

#include "lib/sim/envelope.h"

/* The controller's registers, which lie in this order on every AW210xx. */
enum sim_pattern_register {
	SIM_PATCFG,
	SIM_PATGO,
	SIM_PATT0,
	SIM_PATT1,
	SIM_PATT2,
	SIM_PATT3,
	SIM_PATTERN_HIGH,
	SIM_PATTERN_LOW,
	SIM_GROUP_COLOUR,
	SIM_GROUP_MASK = SIM_GROUP_COLOUR + 3,
};

struct sim_pattern_variant {
	uint32_t shortest_hold_us; /* time code 0 for the on and off phases */
	bool always_ramps;	   /* in autonomous mode, whatever RAMPE says */
};

struct sim_pattern {
	double height; /* 0 at the low level, 1 at the high one */
	struct sim_envelope envelope;
};

/* In every function, `registers` points at PATCFG, and holds PATGO's status bits too. */
bool sim_pattern_enabled(const uint8_t *registers);
bool sim_pattern_autonomous(const uint8_t *registers);
void sim_pattern_written(struct sim_pattern *pattern, const struct sim_pattern_variant *variant,
			 uint8_t *registers, unsigned offset, uint8_t previous);
struct sim_span sim_pattern_advance(struct sim_pattern *pattern,
				    const struct sim_pattern_variant *variant, uint8_t *registers,
				    uint64_t elapsed_us);
