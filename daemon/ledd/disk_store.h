/* Keeps what `remember` asks for in a file of the state folder, for the ledd after a reboot. */
#pragma once

#include <limits.h>
#include <pthread.h>

#include "layers/saving/autosave.h"

struct disk_store {
	char folder[PATH_MAX]; /* "" if nothing is ever kept */
	char path[PATH_MAX + 48];
	struct autosave autosave;
	char *last_text; /* for disk_store_close() to write */
	bool is_on;	 /* `remember`, as last acted on */
	bool must_delete;
	bool failing;
	bool has_told_of_no_folder;

	/* A sync may take seconds, so each write has a thread. */
	char *writing; /* the text of the write that is under way, "" for a deletion, or NULL */
	pthread_t writer;
	int write_result;
};

/*
 * Begins the show from the file, or else with the start-up scene. With `has_begun`, the show has
 * the layers of the runtime folder already. Those are never older, so they stay.
 */
void disk_store_restore(struct disk_store *store, struct show *show, bool simulated, bool has_begun,
			uint64_t now);
/* Follows the show and its `remember`, and never waits. Returns when to call it again, or NEVER. */
uint64_t disk_store_follow(struct disk_store *store, const struct show *show, uint64_t now);
/* Takes the last state, before `on-exit` changes it. */
void disk_store_stop(struct disk_store *store, const struct show *show, uint64_t now);
/* Writes the last state, and waits for the disk. A stuck write goes on using the store. */
void disk_store_close(struct disk_store *store);
