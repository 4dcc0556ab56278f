/* Fades that a chip makes by itself, and that outlast the command that began them. */
#pragma once

#include "lib/device/device.h"

/* Adds the fade that the next commit begins, and those that it leaves running. */
void fade_want(struct chipctl_device *device, struct wanted *wanted);
/* Records the fades after a commit, and warns of one that the chip cannot make in its time. */
void fade_note_sent(struct chipctl_device *device);
