/* A layer's cycle on one device, in the form that drivers are asked about. */
#pragma once

#include "layers/layer.h"

/* Fills in the cycle, and gives each of the motion's channels its peak in `levels`. */
void motion_describe(const struct layer *layer, size_t device, struct chipctl_motion *motion,
		     uint16_t levels[CHIPCTL_MAX_CHANNELS]);
