/* The switches, dimmers and colours in ledd's saved and remembered layers. */
#pragma once

#include "layers/stack.h"
#include "util/document.h"

/*
 * The serials at which channels were switched off, in order. Only that order is saved, so that
 * the text stays the same when the same is asked for again.
 */
struct switch_order {
	uint64_t *serials;
	size_t count;
};

/* The caller frees `serials`, which is NULL for want of memory. */
struct switch_order switch_order_find(const struct stack *stack);
/* Returns how many of the serials are not after this one. */
json_int_t switch_order_rank(const struct switch_order *order, uint64_t serial);

/* Adds the members `channels` and `colors`. */
void saved_controls_pack(json_t **saved, const struct stack *stack,
			 const struct switch_order *order);
/* Restores those of them that can be read, and that the configuration still has. */
void saved_controls_restore(struct stack *stack, const json_t *saved);
/* Returns the marked channels as an object with a set of bits for each device. */
json_t *saved_channels_pack(const struct config *config, const bool *marks);
void saved_channels_mark(const struct config *config, const json_t *channels, bool *marks);
