/*
 * What ledctl keeps of its lights in a chip's saved state, where ledd has its layers. The library
 * stores it, and never acts on it. Not installed.
 */
#pragma once

#include "lib/types.h"

#define CHIPCTL_COLOR_SIZE 12
#define CHIPCTL_SCENE_SIZE 256
#define CHIPCTL_KEPT_SCENES 4

enum chipctl_motion {
	CHIPCTL_STEADY,
	CHIPCTL_PULSING, /* it moves in one colour */
	CHIPCTL_VARYING, /* it moves through several colours */
	CHIPCTL_COUNTED, /* it is in a pattern that the chip ends by itself */
};

/* What a channel shows while it is switched on, before its dimmer. Unpadded, for memcmp(). */
struct chipctl_content {
	uint16_t asked; /* as `get` prints it */
	uint16_t color; /* its part of the colour that `status` gives */
	uint16_t level; /* with its layer's brightness and its light's balance */
	uint16_t kelvin;
	uint16_t motion;      /* an enum chipctl_motion */
	uint16_t programmed;  /* with a program or a stagger, its place in `scenes` from 1 */
	uint32_t scene;	      /* the word_hash() of its scene's name, or 0 */
	uint32_t times_ms[4]; /* of its pattern; all 0 if it has none */
};

/* How a switch stands to the channel's content. */
enum chipctl_switch {
	CHIPCTL_ON,
	CHIPCTL_OFF_BEFORE, /* the content came later, so it shows */
	CHIPCTL_OFF,
	CHIPCTL_OFF_BENEATH, /* a partly clear layer came later, so only its part shows */
};

/* Unpadded, for memcmp(). */
struct chipctl_channel {
	struct chipctl_content content;
	uint16_t off;	   /* an enum chipctl_switch */
	uint16_t all_off;  /* the same, for `off all` */
	uint16_t dimmer;   /* this and the next two are as in struct control */
	uint16_t last_lit; /* 0 if no dimmer has been kept */
	uint16_t configured;
	uint16_t is_dimmed;   /* 1 if another program has set the level, so no dimmer is added */
	uint16_t asked_share; /* with CHIPCTL_OFF_BENEATH, how much of `asked` and `level` shows */
	uint16_t level_share;
};

struct chipctl_lights {
	struct chipctl_channel channels[CHIPCTL_MAX_CHANNELS];
	/* The colours of the lights that begin on this chip. */
	struct chipctl_light_color {
		uint32_t light;		       /* the word_hash() of its name */
		char text[CHIPCTL_COLOR_SIZE]; /* "" ends the list */
	} colors[CHIPCTL_MAX_CHANNELS];
	/* The requests that made the channels' programs and staggers. "" ends the list. */
	char scenes[CHIPCTL_KEPT_SCENES][CHIPCTL_SCENE_SIZE];
	/* Channels that a command in the foreground has lit, and not put back yet. */
	uint64_t borrowed;
};

#pragma GCC visibility push(default)

/*
 * Gives what is kept. A channel that another program has set since has that as its content, and is
 * switched on. Only an open chip of which nothing is saved is read.
 */
int chipctl_get_lights(struct chipctl_device *device, struct chipctl_lights *lights);
/* Keeps all of it, as of the next commit. Only `channels` have a new content. */
void chipctl_set_lights(struct chipctl_device *device, const struct chipctl_lights *lights,
			uint64_t channels);
/* Returns 1 if the chip is asleep, or is open and can be seen to have lost its light, or else 0. */
int chipctl_is_dark(struct chipctl_device *device);

#pragma GCC visibility pop
