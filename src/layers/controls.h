/* Each channel's switch and dimmer, and each light's colour. They act on ordinary layers only. */
#pragma once

#include "config/config.h"

/* A level up to FULL_LEVEL is reached from `from` in `duration`, counted from `start`. */
struct ramp {
	uint16_t from;
	uint64_t start;
	uint64_t duration;
};

struct control {
	uint64_t off;	     /* the serial of the request that switched it off, or 0 */
	uint64_t all_off;    /* the same for `off all`, which has a switch of its own */
	uint64_t hidden_at;  /* the wall clock's time when the switch last hid a layer here, or 0 */
	uint16_t dimmer;     /* the level that it has, or is fading to */
	uint16_t last_lit;   /* the last such level above 0 */
	uint16_t configured; /* the level that the files give it */
	uint16_t dimming;    /* the level at the last update */
	uint16_t previous;   /* the level at the update before */
	struct ramp ramp;
};

struct controls {
	const struct config *config;
	/* NULL, which means all on and undimmed, until one is to be set. */
	struct control *channels;
	char (*colors)[CHIPCTL_COLOR_SIZE]; /* of each light, as `set` takes it; "" is white */
	bool is_stale; /* a dimmer was set since the last update, or is fading */
};

/* Returns where a ramp to `level` has got to. */
uint16_t ramp_at(const struct ramp *ramp, uint16_t level, uint64_t now);

/* Returns the control of a channel that nothing has set, and to which the files give this level. */
struct control control_at(uint16_t level);
/* Whether two controls are set alike, however far their fades have got. */
bool control_is_like(const struct control *a, const struct control *b);

/* Whether a layer that goes back to the request with this serial gets past the switch. */
static inline bool control_passes(const struct control *control, uint64_t request)
{
	return request >= control->off && request >= control->all_off;
}

/* Dims a level as the dimmer does at present. What is lit stays lit, unless that is at 0. */
static inline uint16_t control_dim(const struct control *control, uint16_t level)
{
	const uint32_t dimmed = ((uint32_t)level * control->dimming + FULL_LEVEL / 2) / FULL_LEVEL;

	return (uint16_t)(dimmed || !level || !control->dimming ? dimmed : 1);
}

/* These fail only for want of memory. The controls have to be freed even then. */
int controls_init(struct controls *controls, const struct config *config);
/* Makes `channels`, which all the functions that set a channel need. */
int controls_prepare(struct controls *controls);
void controls_free(struct controls *controls);

const struct control *controls_at(const struct controls *controls, size_t channel);
/* Returns the level of the light's brightest dimmer. */
uint16_t controls_brightness(const struct controls *controls, const struct light *light);
/* Returns the switches that all of the light's channels have, and their dimmer if they agree. */
struct control controls_of_light(const struct controls *controls, const struct light *light);

/* Takes over all of `old` that is still there. `map` has each device's new index, or NO_DEVICE. */
void controls_carry(struct controls *controls, const struct controls *old, const int *map);
/* Gives a channel the state that it had. Its dimmer stays only if the files give the same level. */
void controls_restore(struct controls *controls, size_t channel, const struct control *old);
/* After that: switches off and dims the channels that a light has gained, as all of it was. */
void controls_restore_light(struct controls *controls, const struct light *light,
			    const struct control *whole);
void controls_dim(struct controls *controls, size_t channel, uint16_t level, uint64_t fade,
		  uint64_t now);
/* Moves the dimmers on to this time. Returns whether any may differ from its `previous`. */
bool controls_update(struct controls *controls, uint64_t now);
