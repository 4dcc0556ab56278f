/* Fades that the chip makes by itself. */
#pragma once

#include "lib/device/device.h"

/* Adds the fade that the next commit begins, and those that it leaves running. */
void fades_want(struct chipctl_device *device, struct wanted *wanted);
/* Records the fades after a commit, and warns of one that the chip cannot make in its time. */
void fades_note(struct chipctl_device *device);
