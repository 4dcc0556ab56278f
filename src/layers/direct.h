/* set, breathe, blink and off: layers that are spelt out in the request. */
#pragma once

#include "layers/play.h"

/* Builds such a layer. `play` has the verb in the place of a scene, and all the request's words. */
int direct_build(const struct config *config, const struct play *play, struct layer **layer,
		 struct error *error);
