#pragma once

#include "lib/chips/aw210xx/aw210xx.h"

/* A member of aw210xx_driver, as struct driver describes it. */
void aw210xx_list_roles(const struct chip *chip, const struct shadow *cache, uint64_t channels,
			uint8_t roles[SHADOW_SIZE]);
