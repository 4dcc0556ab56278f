/* off, on, toggle and a light's brightness, for ledd and for ledctl without it. */
#pragma once

#include "layers/play.h"

/* Returns the level after the change. A step down stops at 1%. */
uint16_t level_change_apply(struct level_change change, uint16_t level);

/* From switch_lights(): all has stayed dark, since `on` does not cover a monitor's light. */
#define SWITCH_LEFT_DARK 1

/* Runs `off`, `on` or `toggle`. Refuses an unsuitable colour or scene, and then changes nothing. */
int switch_lights(struct stack *stack, const char *verb, const struct arguments *arguments,
		  int selected, uint64_t now, struct error *error);
/* Changes the dimmers of the arguments' target. Fails only for want of memory. */
int switch_dim(struct stack *stack, const struct arguments *arguments, uint64_t now,
	       struct error *error);
/* Forgets the switches, the dimmers and the lights' colours, of one device or NO_DEVICE for all. */
void switch_forget(struct stack *stack, int selected);
