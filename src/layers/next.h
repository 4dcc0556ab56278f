/* `next`: going round a list of scenes. */
#pragma once

#include "layers/play.h"

struct next {
	const struct arguments *arguments;
	struct mask channels; /* of `target=`; without that all, and each scene has its own */
	size_t index;	      /* of the scene that follows */
	uint64_t showing;     /* the serial of the layer that plays the one before, or 0 */
};

/* Finds the topmost of the scenes that shows on the target. No notice hides an ordinary one. */
struct next next_find(struct stack *stack, const struct arguments *arguments, uint64_t now);
/* Ends the scene that was showing, or with `ends_all` every one of the list, on the target. */
void next_end(struct stack *stack, const struct next *next, bool ends_all, uint64_t now);
