/* A picture applied to the saved light. */
#pragma once

#include "lib/device/device.h"

/* Changes `light` to show the picture. If an engine is busy, fails with the levels set already. */
int picture_apply(const struct chipctl_device *device, const struct chipctl_picture *picture,
		  struct light_state *light, struct error *error);
