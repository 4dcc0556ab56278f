/* A chip's whole light as one value, with what its engines are to run. Not installed. */
#pragma once

#include <string.h>

#include "lib/types.h"

#pragma GCC visibility push(default)

/* What a chip's engines run: nothing if zeroed. Opaque to programs, and unpadded for memcmp(). */
struct chipctl_engines {
	struct {
		uint64_t channels;
		uint32_t times_ms[4];
		uint64_t repeat; /* 0 is for ever */
	} cycles[CHIPCTL_MAX_ENGINES];
	uint16_t delay_ms[CHIPCTL_MAX_CHANNELS]; /* before a channel's first cycle */
	uint64_t programmed;
	uint64_t word_count;
	uint16_t words[CHIPCTL_PROGRAM_WORDS];
};

/* Unpadded, for memcmp(). */
struct chipctl_picture {
	uint16_t level[CHIPCTL_MAX_CHANNELS]; /* for a channel that an engine drives, its peak */
	uint64_t channels; /* a bit for each channel to set; the others keep their saved levels */
	struct chipctl_dimming dimming;
	uint32_t is_passing; /* a step of a fade: another follows at once, so the pins may lag */
	struct chipctl_leaving {
		uint32_t is_last; /* nobody stays to look after the chip's patterns */
		uint32_t fade_ms; /* the chip ramps to the levels by itself */
		uint64_t resumed; /* channels that go back to the program which they last had */
	} leaving;
	struct chipctl_engines engines; /* last, for chipctl_picture_size() */
};

/* Returns how many bytes of two pictures can differ. Most of one is the room for a program. */
static inline size_t chipctl_picture_size(const struct chipctl_picture *a,
					  const struct chipctl_picture *b)
{
	return a->engines.word_count || b->engines.word_count
		       ? sizeof(*a)
		       : offsetof(struct chipctl_picture, engines.words);
}

static inline void chipctl_copy_picture(struct chipctl_picture *to,
					const struct chipctl_picture *from)
{
	memcpy(to, from, chipctl_picture_size(to, from));
}

/* How the chip would run an animation. */
struct chipctl_grant {
	uint64_t channels; /* none if all that shows is dark */
	uint32_t cycle_ms;
	uint32_t times_ms[4];  /* of a pattern; all 0 for a program */
	uint32_t signature;    /* while it stays, a new picture leaves the running cycle alone */
	bool takes_latecomers; /* channels can be added without disturbing the running cycle */
};

struct error;

/* Adds the animation to the picture's engines, or says why the chip cannot run it. Uses no bus. */
int chipctl_fit(const struct chipctl_device *device, struct chipctl_picture *picture,
		const struct chipctl_animation *animation, struct chipctl_grant *grant,
		struct error *why);
/* Returns the average current, in uA, that a picture would draw with its engines at their peak. */
uint32_t chipctl_picture_draw(const struct chipctl_device *device,
			      const struct chipctl_picture *picture);
/*
 * Makes the picture the next commit's light, in place of all that was set since the last. Unlike
 * chipctl_set_level(), this lets that commit read no more than the picture's channels depend on.
 */
int chipctl_stage(struct chipctl_device *device, const struct chipctl_picture *picture,
		  bool restarts_engines);
/* Gives the levels that the open chip is showing, as far as they are saved or can be read. */
int chipctl_lit_levels(struct chipctl_device *device, uint16_t levels[CHIPCTL_MAX_CHANNELS]);

#pragma GCC visibility pop
