/* The updates for watching clients. Those that are served at the same time share one text. */
#pragma once

#include "layers/show.h"

/* The last update. It starts as zeros, and its owner frees the text. */
struct watch_updates {
	uint64_t change;
	uint64_t time;
	int selected;
	char *text;
};

/* Returns a number that grows whenever a watcher would see something else. */
uint64_t watch_change(const struct show *show);
/* Returns what is showing as JSON, valid until the next call, or NULL if memory is short. */
const char *watch_update(struct watch_updates *updates, const struct show *show, int selected,
			 uint64_t now);
