/* Which layers there are, in what order, and what replaces what. */
#pragma once

#include "layers/canvas.h"

#define MAX_LAYERS 256
#define MAX_LAYER_MIB 64

struct stack {
	const struct config *config;
	struct controls controls;
	struct canvas canvas;
	struct layer **layers; /* from the bottom */
	size_t count;
	size_t capacity;
	uint64_t last_serial;
	uint64_t wall_offset;	   /* the host keeps it at clock_wall_offset() */
	uint64_t changes;	   /* counts every change of the list */
	uint64_t lasting_changes;  /* counts those that are to outlast a restart */
	uint64_t hidden_as_of;	   /* the change at which the hidden layers were last found */
	bool touched[MAX_DEVICES]; /* by changes, since the present request began */
};

/* Makes a layer of the `old` configuration fit a new one. Returns it, a replacement, or NULL. */
typedef struct layer *layer_carrier(const struct config *config, const struct config *old,
				    struct layer *layer, const int *map, uint64_t now);

void stack_free(struct stack *stack);
/* Moves the stack to the configuration of `controls`, and takes them and the canvas over. */
void stack_configure(struct stack *stack, const struct controls *controls,
		     const struct canvas *canvas, layer_carrier *carry, const int *map,
		     uint64_t now);
/* Returns the layers from index 0 at the bottom, and NULL past the top. */
static inline struct layer *stack_at(const struct stack *stack, size_t index)
{
	return index < stack->count ? stack->layers[index] : NULL;
}

/* Paints the layers onto the canvas. */
void stack_paint(struct stack *stack, uint64_t now);
/* Returns the levels before fades and dimming, valid until the stack changes. */
const uint16_t *stack_asked(struct stack *stack, uint64_t now);
/* Returns how many layers have this priority or a lower one. */
size_t stack_count_up_to(const struct stack *stack, int priority);
/* Marks the target's devices as touched. */
void stack_touch(struct stack *stack, const struct target *target);
/* Notes that the switches or dimmers of the marked channels have been set. */
void stack_touch_channels(struct stack *stack, const bool *marks);
/* Does the same, and cuts short the fades of ordinary layers there. */
void stack_settle(struct stack *stack, const bool *marks);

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
/* Takes the marked channels from the layer, which may end it. */
void stack_take_from(struct stack *stack, struct layer *layer, const bool *marks, uint64_t now);
/*
 * Ends the layers of this name, else those that play the scene of this name, or with NULL all but
 * the start-up scene. They take `fade` to go, or with NEVER their own fades.
 */
void stack_stop(struct stack *stack, const char *name, uint64_t fade, uint64_t now);
/* Ends the layers that were to end with this client. */
void stack_end_client(struct stack *stack, uint64_t client, uint64_t now);
/*
 * Before a change that is to fade: returns a still copy of what the layers up to this priority show
 * on the marked channels, for stack_fade_out(). NULL if `fade` is 0 or NEVER, or memory is short.
 */
struct layer *stack_freeze(struct stack *stack, const bool *marks, int priority, uint64_t fade,
			   uint64_t now);
/* Keeps such a copy to the marked channels, with this fade. Frees it if that leaves nothing. */
struct layer *stack_narrow_fade(struct stack *stack, struct layer *frozen, const bool *marks,
				uint64_t fade);
/* After the change: takes the copy over, and fades from it to what lies beneath. Takes NULL. */
void stack_fade_out(struct stack *stack, struct layer *frozen, int priority);
/* Takes the marked channels at once from every layer of this priority or a higher one. */
void stack_clear(struct stack *stack, const bool *marks, int priority);
