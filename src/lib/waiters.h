/* For our programs that keep a chip open for long. */
#pragma once

#include "lib/private.h"

#pragma GCC visibility push(default)

/* Whether another program is waiting for the lock of the open device. */
bool chipctl_is_wanted(const struct chipctl_device *device);
/* Closes the device, and has the next opening go by what other programs have sent since. */
int chipctl_lend(struct chipctl_device *device);

#pragma GCC visibility pop
