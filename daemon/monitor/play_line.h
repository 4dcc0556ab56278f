/* The request that puts a monitor's display on its layer. */
#pragma once

#include "daemon/monitor/tracker.h"

/* Returns it for the caller to free, or NULL if memory is short. Not for DISPLAY_NOTHING. */
char *play_line(const struct monitor *monitor, struct display display, uint32_t fps);
/* Whether that layer ends by itself, since the monitor has its own `duration` or `repeat`. */
bool play_line_ends(const struct monitor *monitor, struct display display);
