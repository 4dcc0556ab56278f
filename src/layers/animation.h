/* A layer's cycle on one device, in the form that drivers are asked about. */
#pragma once

#include "layers/layer.h"

/* Fills in the cycle, and gives each of the animation's channels its peak in `levels`. */
void animation_describe(const struct layer *layer, const struct control *controls, size_t device,
			struct chipctl_animation *animation, uint16_t levels[CHIPCTL_MAX_CHANNELS]);
