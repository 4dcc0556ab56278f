/* Patterns that the chip runs by itself: which one gets an engine, and for how long. */
#pragma once

#include "lib/device/device.h"

/* Returns 1 if `added` starts an engine, 0 if it joins one, or -EINVAL if none is free for it. */
int patterns_add(const struct chip *chip, struct light_state *light, const struct pattern *added,
		 struct error *error);
/* Returns -EINVAL with the message "the CHIP's engine `reason` `channels`". */
int patterns_refuse(const struct chip *chip, const char *reason, uint64_t channels,
		    struct error *error);
/* Works out when each pattern with a count will end, unless that is known already. */
void patterns_set_ends(struct chipctl_device *device);
/* Stops, with a warning, a pattern whose engine would take a steady channel along. */
void patterns_yield_to_levels(struct chipctl_device *device);
/* Returns when the cycles that are under way at `time` are over, even by the slowest clock. */
uint64_t patterns_cycle_over_at(const struct chipctl_device *device, uint64_t time);
/* Returns whether the patterns rise once and then stay at their peak. */
bool patterns_hold_lit(const struct chipctl_device *device);
/* Whether the staged patterns are those that the chip runs already, which then need no restart. */
bool patterns_are_running(struct chipctl_device *device);
/* Returns the greatest duty value of these channels, and at least 1. */
unsigned patterns_peak_duty(const struct wanted *wanted, uint64_t channels);
