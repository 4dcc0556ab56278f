/* set, breathe and blink: layers that are spelt out in the request. */
#pragma once

#include "layers/play.h"

/* Builds such a layer. `play` has the verb in the place of a scene, and all the request's words. */
int direct_build(const struct config *config, const struct play *play, struct layer **layer,
		 struct error *error);
/*
 * Looks among pairs of target and value for a colour that was typed as "255 136 0". Returns the
 * index of its first number, with a `hint` of how to write it, or else 0.
 */
size_t direct_find_loose_color(char *const *words, size_t count, struct error *hint);
