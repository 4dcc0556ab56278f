/*
 * The layers over time, and the picture that they make on each device. A show has no thread, clock
 * or I/O of its own: its host passes the time in, and carries the pictures to the chips.
 */
#pragma once

#include "layers/canvas.h"
#include "layers/offload.h"

/* Ticks fall on a fixed grid from `epoch`, so they cannot drift. */
struct ticks {
	uint64_t epoch;
	uint64_t last;
	struct rate rate;
};

struct show {
	struct config *config;
	uint16_t brightness; /* the master level, or what it is fading to */
	struct ramp brightness_ramp;
	struct stack stack;
	struct offload offload;
	uint64_t reviewed_changes;	/* of the stack, at the last offload_review() */
	struct chipctl_dimming dimming; /* of the last picture */
	struct outputs outputs;
	struct ticks ticks;
	uint64_t rendered_at;
	uint64_t dropped_frames; /* of clients; the outputs count those that a bus dropped */
	unsigned watchers;	 /* for whom layers are drawn even where a chip runs them */
};

/* Takes over the configuration, also when it returns NULL for want of memory. */
struct show *show_new(struct config *config, enum offload_policy policy, uint64_t now);
void show_free(struct show *show);
/*
 * Moves the show to a new configuration, which it takes over even on failure. `map` is set to each
 * old device's new index, or NO_DEVICE. Fails only for want of memory, and then changes nothing.
 */
int show_reconfigure(struct show *show, struct config *config, int map[MAX_DEVICES], uint64_t now);

/*
 * Makes the first picture. With `is_lit`, the chips show these layers already, so nothing fades
 * in. Otherwise a fade starts from what each chip turns out to be showing.
 */
void show_begin(struct show *show, bool is_lit, uint64_t now);
/* Sets the master level, to be reached in the time `fade`. */
void show_set_brightness(struct show *show, uint16_t level, uint64_t fade, uint64_t now);
/* Works out the picture, and what each device is to show. */
void show_render(struct show *show, uint64_t now);
/* Takes the waiting frames, ends the layers whose time is up, and renders. */
void show_tick(struct show *show, uint64_t now);
/* Returns when the next layer ends, or NEVER. */
uint64_t show_next_end(const struct show *show);
/* Returns when the next tick is needed, or NEVER. */
uint64_t show_next_tick(const struct show *show);
/* Takes a device's report, and makes the new pictures that it calls for. */
void show_confirm(struct show *show, size_t device, const struct report *report);
/* Leaves the picture that `on-exit` asks for. */
void show_exit(struct show *show, uint64_t now);
