/* Keeps an open device's settings and files in the runtime folder up to date. */
#pragma once

#include "lib/device/device.h"

/* As tiers_remember(), and keeps count of what the chip draws meanwhile. Writes no file. */
bool remember_settings(struct chipctl_device *device, bool drives);
/*
 * Saves the settings in force, if they are new, so that no kill can part them from the light.
 * A failure is only a warning: a full disk must not keep anybody from lowering a current.
 */
void remember_before_write(struct chipctl_device *device);
