/* Raw access to registers and their fields, by name or address. */
#pragma once

#include "lib/device/device.h"

/*
 * Reads any one register, also one that holds protection settings beside flags that clear. Settings
 * that the read may have cleared are written back at once, and those that are not as we left them
 * are written by the next commit.
 */
int registers_read(struct chipctl_device *device, unsigned address, uint16_t *value);
