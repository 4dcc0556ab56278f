/* Taking an AW210xx over from another driver without brightening any pin. */
#pragma once

#include "lib/chips/aw210xx/aw210xx.h"

/* A member of aw210xx_driver, as struct driver describes it. */
void aw210xx_adopt(const struct wanted *wanted, const struct shadow *cache,
		   struct found_light *found);
/* Whether the chip may hold latched levels that do not show, and would on the way to `wanted`. */
bool aw210xx_hides_levels(const struct wanted *wanted, const struct shadow *cache);
