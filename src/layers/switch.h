/* off, on, toggle and a light's brightness, for ledd and for ledctl without it. */
#pragma once

#include "layers/play.h"

/* One `off`, `on` or `toggle`. Only the first four members count for `off`. */
struct switching {
	const char *text; /* of the target */
	struct target target;
	int selected;
	uint64_t fade; /* NEVER if none is given */

	enum color_change {
		COLOR_STAYS,
		COLOR_GIVEN,
		COLOR_STEPPED,
		COLOR_RAISED, /* to full level, under whatever plays */
	} color_change;
	struct color color;
	int32_t kelvin_step;
	const char *scene; /* NULL if none is given, and "" for `none` */
	bool dims;
	struct level_change brightness;
};

/* Returns the level after the change. A step down stops at 1%. */
uint16_t level_change_apply(struct level_change change, uint16_t level);

/* Whether any of the target is on. */
bool switch_is_on(struct stack *stack, const struct switching *request, uint64_t now);
/* With `ends_notices`, those go too, in the same fade. */
void switch_off(struct stack *stack, const struct switching *request, bool ends_notices,
		uint64_t now);
/* Refuses a colour or scene that does not suit the target, and then changes nothing. */
int switch_on(struct stack *stack, const struct switching *request, uint64_t now,
	      struct error *error);
/* Changes the dimmers of the target's channels. */
void switch_dim(struct stack *stack, const struct target *target, struct level_change change,
		uint64_t fade, uint64_t now);
/* Forgets the switches, the dimmers and the lights' colours, of one device or NO_DEVICE for all. */
void switch_forget(struct stack *stack, int device);
