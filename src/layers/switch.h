/*
 * Switching lights off and on. It looks at ordinary layers only. `off TARGET` is a dark layer over
 * them that replaces nothing, so `on` has only to take it away.
 */
#pragma once

#include "layers/play.h"

/* What the ordinary layers make of some pixels. */
struct switch_state {
	bool is_on;		   /* a layer lights or animates one of them */
	const struct layer *layer; /* the topmost that does, or NULL */
	bool has_color;		   /* they all have one colour, moving or not */
	uint32_t rgb;		   /* that colour before any dimming, as 0xRRGGBB */
	uint32_t kelvin;	   /* the one temperature that it was given, or 0 */
};

/* Works out the ordinary layers' picture for switch_state(). It holds until the stack is next used.
 */
void switch_prepare(struct stack *stack, uint64_t now);
struct switch_state switch_state(const struct stack *stack, const struct pixel *pixels,
				 size_t count, uint64_t now);

/*
 * Switches on each light of the target that is off: to what `off` covered there, or else to white.
 * A light that was dark under an `off` stays dark if another one comes back.
 * `white` is the layer for that, as `set TARGET on` builds it. It is taken over, also on failure.
 */
int switch_on(struct stack *stack, struct layer *white, uint64_t now, struct error *error);
/*
 * Returns the index of the topmost of these scenes that shows on the target, and sets `layer` to
 * its layer. Returns `count` if none does. A notice does not hide an ordinary layer from this.
 */
size_t switch_find_scene(struct stack *stack, const struct target *target, char *const *scenes,
			 size_t count, struct layer **layer, uint64_t now);
/* Ends the layer with the serial `old`, or unless `heir` is 0, takes from it that layer's channels.
 */
void switch_give_way(struct stack *stack, uint64_t old, uint64_t heir, uint64_t now);
