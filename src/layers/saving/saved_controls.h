/* The switches, dimmers and colours in ledd's saved and remembered layers. */
#pragma once

#include "layers/stack.h"
#include "util/document.h"

/*
 * Returns how many switches were set by this request or an earlier one. That is saved in the place
 * of a serial, so that the text stays the same when the same is asked for again.
 */
json_t *saved_rank(const struct stack *stack, uint64_t serial);
/* Returns the device that has this label, or NO_DEVICE. */
int saved_find_device(const struct config *config, const json_t *label);
/* Adds the members `channels`, `whole_lights` and `colors`. */
void saved_controls_pack(json_t **saved, const struct stack *stack);
/* Restores those of them that can be read, and that the configuration still has. */
void saved_controls_restore(struct stack *stack, const json_t *saved);
