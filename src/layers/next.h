/* `next`: going round a list of scenes. */
#pragma once

#include "layers/play.h"

struct next {
	const struct token *scenes;
	size_t count;
	const struct target *target;
	bool has_target; /* or else `target` is all, and each scene has its own */

	/* From next_find(). */
	size_t index;	  /* of the scene that follows */
	uint64_t showing; /* the serial of the layer that plays the one before, or 0 */
};

/* Finds the topmost of the scenes that shows on the target. No notice hides an ordinary one. */
void next_find(struct stack *stack, struct next *next);
bool next_is_none(const struct next *next);
/* Plays the layer, unless `none` follows, and ends the scene before. Takes it as play_start() does.
 */
int next_play(struct stack *stack, const struct next *next, struct layer *layer, bool is_strict,
	      uint64_t now, struct error *error);
