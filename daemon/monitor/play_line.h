/* The request that puts a monitor's display on its layer. */
#pragma once

#include "daemon/monitor/tracker.h"

/* Returns it for the caller to free, or NULL if memory is short. Not for DISPLAY_NOTHING. */
char *play_line(const struct monitor *monitor, struct display display, uint32_t fps, uint64_t now);
/* Returns how long that layer should last. Only the monitor's `duration` or `repeat` limits it. */
uint64_t play_line_lifetime(const struct monitor *monitor, struct display display);
