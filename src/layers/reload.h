/* Carries a layer over to a new configuration. It keeps its place, its phase and its fade. */
#pragma once

#include "layers/play.h"

layer_carrier reload_carry;
/*
 * Builds a layer from words that were given under other files, keeping as much of it as these
 * allow. `sole_device` is the device that had all of its channels, or NO_DEVICE.
 */
int reload_build(const struct config *config, struct play play, bool is_direct, int sole_device,
		 struct layer **layer, struct error *error);
