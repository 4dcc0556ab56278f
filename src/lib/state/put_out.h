/* What switching off has put out on a chip, kept for switching on. */
#pragma once

#include "lib/state/light.h"

struct put_out {
	struct put_out_channel {
		uint16_t level; /* 0 if nothing is kept */
		uint16_t asked;
		uint32_t time_ms[PHASES]; /* of its pattern; all 0 if it had none */
	} channels[CHIPCTL_MAX_CHANNELS];
	struct program program; /* the last that was put out */
};

/* Keeps what the light has on these channels. A dark channel keeps what it had before. */
void put_out_keep(struct put_out *kept, const struct light_state *light, uint64_t channels);
void put_out_forget(struct put_out *kept, uint64_t channels);
/* Returns the channels that were in a pattern. */
uint64_t put_out_patterned(const struct put_out *kept);
