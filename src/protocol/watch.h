/* The updates for watching clients. Those that are served at the same time share one text. */
#pragma once

#include "layers/show.h"

/* It starts as zeros. */
struct watch_updates {
	uint64_t change;
	uint64_t time;
	char *texts[MAX_DEVICES + 1]; /* by the client's selected device, plus 1 */
};

/* Returns a number that grows whenever a watcher would see something else. */
uint64_t watch_change(const struct show *show);
/* Returns what is showing as JSON, valid until the next call, or NULL if memory is short. */
const char *watch_update(struct watch_updates *updates, const struct show *show, int selected,
			 uint64_t now);
void watch_updates_clear(struct watch_updates *updates);
