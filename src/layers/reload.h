/* Carries layers over to a new configuration. Each keeps its place, its phase and its fade. */
#pragma once

#include "layers/play.h"

/* The stack has its new configuration. `map` has each old device's new index, or NO_DEVICE. */
void reload_layers(struct stack *stack, const struct config *old, const int *map, uint64_t now);
/*
 * Builds a layer from words that were given under other files, keeping as much of it as these
 * allow. `sole_device` is the device that had all of its channels, or NO_DEVICE.
 */
int reload_build(const struct config *config, struct play play, int sole_device,
		 struct layer **layer, struct error *error);
