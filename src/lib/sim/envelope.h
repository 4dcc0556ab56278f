/* The rise, on, fall, off cycle behind every chip's breathing. Guess: the ramps are linear. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum sim_phase {
	SIM_RISE,
	SIM_ON,
	SIM_FALL,
	SIM_OFF,
	SIM_PHASES
};

struct sim_envelope_shape {
	uint32_t phase_us[SIM_PHASES];
	bool stepped;		   /* jumps where it would ramp */
	bool holds;		   /* never leaves last_phase */
	enum sim_phase last_phase; /* a repeat is counted when this phase ends */
	uint32_t repeats;	   /* 0 is for ever */
};

struct sim_envelope {
	uint32_t elapsed_us; /* within the phase */
	uint32_t repeats_done;
	uint8_t phase;
};

/* The heights passed through, from 0 at the bottom to 1 at the top. */
struct sim_span {
	double lowest;
	double highest;
};

double sim_envelope_height(const struct sim_envelope *envelope,
			   const struct sim_envelope_shape *shape);
/* Lets time pass, in a few steps however long it is. Returns true once the last repeat is over. */
bool sim_envelope_advance(struct sim_envelope *envelope, const struct sim_envelope_shape *shape,
			  uint64_t elapsed_us, struct sim_span *span);
