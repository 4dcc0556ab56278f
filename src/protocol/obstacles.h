/* What would keep a new layer from being seen. */
#pragma once

#include "layers/show.h"
#include "util/document.h"

/* Returns the answer to `check` for a layer that is not on the stack, or NULL without memory. */
json_t *obstacles_describe(struct show *show, const struct layer *layer);
