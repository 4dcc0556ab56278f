/* Tells the library which channels make one colour, so that dimming keeps its hue. */
#pragma once

#include "config/config.h"

/* Goes by the lights, and for a device that is in none by its `order`. */
void pixel_groups_declare(const struct config *config);
