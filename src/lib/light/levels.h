/* A device's levels: set by the caller, saved, or adopted from the chip. */
#pragma once

#include "lib/device/device.h"

/* Ends patterns whose count is over. Without saved levels, adopts the open chip's, or fails. */
int levels_need(struct chipctl_device *device);
/* Calls levels_need() if the device is one open chip that has the ability. */
int levels_need_for(struct chipctl_device *device, enum chipctl_ability ability);
/* Calls levels_need() if the device is one open chip with valid settings. */
int levels_need_to_commit(struct chipctl_device *device);
/* Puts the device's light into the saved state. */
void levels_save(struct chipctl_device *device);
/* Saves a light that the chip has taken whole, so that the levels alone tell what it draws. */
void levels_save_shown(struct chipctl_device *device);
/* Follows a commit that got through. Warns if it has ended another driver's pattern. */
void levels_finish_takeover(struct chipctl_device *device);
