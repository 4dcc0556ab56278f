/* Taking hold of a chip, and letting go. */
#pragma once

#include "lib/device/device.h"

/* Ends the opening of a device whose bus is open and locked: loads its state, and checks its ID. */
int open_finish(struct chipctl_device *device);
