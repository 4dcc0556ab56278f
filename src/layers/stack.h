/* Which layers there are, in what order, and what replaces what. */
#pragma once

#include "layers/layer.h"

#define MAX_LAYERS 256
#define MAX_LAYER_MIB 64
/* The serials of the requests that a base, and a partly clear layer within it, stand for. */
#define BASE_REQUEST 2
#define VEIL_REQUEST 4

/* What earlier commands have left on a device, where there is no ledd to keep their layers. */
struct base {
	struct chipctl_lights kept;
	uint64_t found_dark; /* the channels that the chip was found to show otherwise */
	uint64_t found_lit;
	uint64_t covered; /* by a layer, in the last picture */
	uint64_t touched; /* the channels whose switch or dimmer has been set since */
	struct chipctl_leaving leaving;
};

/* Each array has a level for every channel. They are one allocation. */
struct canvas {
	size_t channels;
	uint16_t *levels; /* the picture, as last painted */
	uint16_t *scratch;
	uint16_t *frozen; /* see canvas_freeze() */
	uint64_t painted_at;
	uint64_t painted_changes;
};

struct stack {
	const struct config *config;
	struct controls controls;
	struct canvas canvas;
	struct contents *contents;
	struct base *bases;    /* beneath the layers, one for each device; NULL under ledd */
	struct layer **layers; /* from the bottom */
	size_t count;
	size_t capacity;
	uint64_t last_serial;
	uint64_t wall_offset;	   /* the host keeps it at clock_wall_offset() */
	uint64_t changes;	   /* counts every change of the list */
	uint64_t lasting_changes;  /* counts those that are to outlast a restart */
	bool touched[MAX_DEVICES]; /* by changes, since the present request began */
};

void stack_free(struct stack *stack);

/* Returns the layers from index 0 at the bottom, and NULL past the top. */
static inline struct layer *stack_at(const struct stack *stack, size_t index)
{
	return index < stack->count ? stack->layers[index] : NULL;
}

/* Loops over the layers from the bottom, as the new variable `name`. The list must not change. */
#define for_each_layer(name, stack)                                                                \
	for (struct layer * (name) = stack_at(stack, 0), **place_ = (stack)->layers; (name);       \
	     (name) = stack_at(stack, (size_t)(++place_ - (stack)->layers)))

/* Returns the layer whose `with` has started this one, unless that has ended. */
const struct layer *stack_parent(const struct stack *stack, const struct layer *layer);
/* Notes that the switches or dimmers of these channels have been set. */
void stack_touch(struct stack *stack, const struct mask *channels);
/* Does the same, and cuts short the fades of ordinary layers there. */
void stack_settle(struct stack *stack, const struct mask *channels);

/* Refuses layers beyond the limits. Once there is room for them, adding them cannot fail. */
int stack_make_room(struct stack *stack, struct layer *const *layers, size_t count,
		    struct error *error);
/* Takes these layers over. They replace what they should, and fade in from the present light. */
void stack_add(struct stack *stack, struct layer *const *layers, size_t count, uint64_t now);
/* Takes the layer over and puts it in its place, with no fade, and replacing nothing. */
void stack_insert(struct stack *stack, struct layer *layer);
void stack_move(struct stack *stack, struct layer *layer, int priority);
/* Ends the layer and all that it started, with their fades. */
void stack_end(struct stack *stack, struct layer *layer, uint64_t now);
/* Ends each layer that `with` started for one that is gone. */
void stack_end_orphans(struct stack *stack, bool may_fade, uint64_t now);
/* Takes these channels from the layer, which may end it. */
void stack_take_from(struct stack *stack, struct layer *layer, const struct mask *channels,
		     uint64_t now);
/*
 * Ends the layers of this name, else those that play the scene of this name, or with NULL all but
 * the start-up scene. They take `fade` to go, or with NEVER their own fades.
 */
void stack_stop(struct stack *stack, const char *name, uint64_t fade, uint64_t now);
/* Ends the layers that were to end with this client. */
void stack_end_client(struct stack *stack, uint64_t client, uint64_t now);
/*
 * After a change: fades these channels from what canvas_freeze() has noted to what lies beneath
 * this priority now. There is no fade if `fade` is 0 or NEVER, or memory is short.
 */
void stack_fade_from_frozen(struct stack *stack, const struct mask *channels, int priority,
			    uint64_t fade, uint64_t now);
/* Removes every layer at once. */
void stack_clear(struct stack *stack);
