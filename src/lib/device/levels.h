/* A device's levels: set by the caller, saved, or adopted from the chip. */
#pragma once

#include "lib/device/device.h"

/* Ends patterns whose count is over. Without saved levels, adopts the open chip's, or fails. */
int levels_need(struct chipctl_device *device);
/* Puts the device's light into the saved state. */
void levels_save(struct chipctl_device *device);
/* Follows a commit that got through. Warns if it has ended another driver's pattern. */
void levels_finish_takeover(struct chipctl_device *device);
