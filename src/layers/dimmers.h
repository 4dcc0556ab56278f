/* Each light's own brightness, which dims its ordinary layers. */
#pragma once

#include "config/config.h"

/* A level up to FULL_LEVEL is reached from `from` in `duration`, counted from `start`. */
struct ramp {
	uint16_t from;
	uint64_t start;
	uint64_t duration;
};

struct dimmers {
	const struct config *config;
	struct dimmer {
		uint16_t level;
		struct ramp ramp;
	} * list;	    /* one for each light */
	uint16_t *channels; /* each channel's level at present: that of the dimmest of its lights */
	uint16_t *previous; /* `channels` before the last update */
	bool is_stale; /* `channels` has to be worked out anew: a level was set, or is fading */
};

/* Returns where a ramp to `level` has got to. */
uint16_t ramp_at(const struct ramp *ramp, uint16_t level, uint64_t now);

/* Fails only for want of memory. The dimmers have to be freed even then. */
int dimmers_init(struct dimmers *dimmers, const struct config *config);
void dimmers_free(struct dimmers *dimmers);
/* Takes over the level of each light that is still there, unless the files have changed it. */
void dimmers_carry(struct dimmers *dimmers, const struct dimmers *old);
/* Returns the level that the light has, or is fading to. */
uint16_t dimmers_level(const struct dimmers *dimmers, size_t light);
void dimmers_set(struct dimmers *dimmers, size_t light, uint16_t level, uint64_t fade,
		 uint64_t now);
/* Brings `channels` up to date. Returns whether they may differ from `previous`. */
bool dimmers_update(struct dimmers *dimmers, uint64_t now);
