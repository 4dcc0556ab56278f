/* The updates for watching clients. Those that are served at the same time share one text. */
#pragma once

#include "layers/show.h"

/* The last update. It starts as zeros, and its owner frees the text. */
struct watch_updates {
	uint64_t change;
	uint64_t time;
	int selected;
	char *text; /* JSON, or NULL if memory was short */
};

/* Returns whether a client that has seen the change `watched` is due an update, and makes it. */
bool watch_next(struct watch_updates *updates, uint64_t *watched, const struct show *show,
		int selected, uint64_t now);
