/* A chip's light as it was asked for, before gamma and dimming. */
#pragma once

#include <string.h>

#include "lib/chips/chip.h"
#include "util/channels.h"

/* A ramp between two duty values that the chip was told to make. */
struct fade {
	uint64_t started_at;
	uint32_t time_ms; /* 0 if there is none */
	uint8_t from, to;
};

struct light_state {
	bool known; /* false until levels are loaded, adopted from the chip or reset */
	uint16_t level[CHIPCTL_MAX_CHANNELS];
	uint64_t described; /* channels that nobody has set since chipctl_set_lights() */
	struct chipctl_dimming dimming;
	bool asleep;
	struct pattern patterns[MAX_PATTERNS];
	uint16_t delay_ms[CHIPCTL_MAX_CHANNELS]; /* before a channel's pattern begins */
	bool restart;				 /* the next commit starts the engines anew */
	uint32_t fade_ms; /* the next commit has the chip ramp to its levels */
	/* Only a chip with a program memory uses these, and they are last for light_copy(). */
	struct program program;
	struct fade fades[CHIPCTL_MAX_CHANNELS];
};

/* Every frame copies a light, and most of one is the room for a program and its fades. */
static inline void light_copy(const struct chip *chip, struct light_state *to,
			      const struct light_state *from)
{
	memcpy(to, from,
	       chip->program_window ? sizeof(*to) : offsetof(struct light_state, program));
}

#define LIGHT_DARK ((struct light_state){.known = true, .dimming = CHIPCTL_UNDIMMED})

static inline void light_set(struct light_state *light, uint64_t channels, uint16_t level)
{
	for_each_channel (i, channels, CHIPCTL_MAX_CHANNELS)
		light->level[i] = level;
	light->described &= ~channels;
}

/* Returns the channels that a pattern or the program drives. */
static inline uint64_t light_engine_channels(const struct light_state *light)
{
	return light->program.channels | pattern_channels(light->patterns);
}

/* Takes these channels from the patterns, the program and fades, so that they show their levels. */
static inline void light_take_back(const struct chip *chip, struct light_state *light,
				   uint64_t channels)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		light->patterns[slot].channels &= ~channels;
	if (chip->driver->fit_delay)
		for_each_channel (i, channels, chip->channels)
			light->delay_ms[i] = 0;
	if (!chip->program_window)
		return;
	light->program.channels &= ~channels;
	for_each_channel (i, channels, chip->channels)
		light->fades[i] = (struct fade){0};
}

static inline bool light_has_same_patterns(const struct light_state *a, const struct light_state *b)
{
	for (unsigned slot = 0; slot < MAX_PATTERNS; slot++)
		if (a->patterns[slot].channels != b->patterns[slot].channels ||
		    memcmp(a->patterns[slot].time_ms, b->patterns[slot].time_ms,
			   sizeof(a->patterns[slot].time_ms)) != 0)
			return false;
	return memcmp(a->delay_ms, b->delay_ms, sizeof(a->delay_ms)) == 0;
}
