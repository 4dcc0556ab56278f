/* The one write planner: a driver's steps become the transfers with the fewest bit-times. */
#pragma once

#include "lib/io/connection.h"

/* Empties `steps`, and starts them from what the chip holds. */
void planner_begin(const struct connection *connection, struct steps *steps);
/* Sends the steps from `first` to before `end`, in writes no longer than the setting burst. */
int planner_send(struct connection *connection, const struct settings *settings,
		 const struct steps *steps, size_t first, size_t end);
/* Sends the steps from `first` on. If all arrive, the cache becomes the one that they end with. */
int planner_finish(struct connection *connection, const struct settings *settings,
		   const struct steps *steps, size_t first);
