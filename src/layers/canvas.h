/* Paints a stack's layers into the levels of all devices' channels. */
#pragma once

#include "layers/stack.h"

/* Returns the device's levels in the picture. */
static inline const uint16_t *canvas_levels(const struct canvas *canvas, size_t device)
{
	return &canvas->levels[first_channel(device)];
}

/* Returns what the base shows on a channel through its switch. Without a base, that is dark. */
struct chipctl_content canvas_base_content(const struct stack *stack, size_t channel);
/* Makes the picture, and works out which layers are hidden. */
void canvas_paint(struct stack *stack, uint64_t now);

/* These leave the picture alone, and return levels that are valid until the next such call. */
const uint16_t *canvas_preview(struct stack *stack, struct layer *const *layers, size_t count,
			       uint64_t now);
/* The levels as they were asked for, before fades and dimming. */
const uint16_t *canvas_asked(struct stack *stack, uint64_t now);
/* Before a change that may fade: notes what the layers up to this priority show on the pins. */
void canvas_freeze(struct stack *stack, int priority, uint64_t now);
