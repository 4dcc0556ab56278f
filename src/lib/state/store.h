/*
 * A chip's saved state and its two files in the runtime folder. The state file has all of it. The
 * draw file has what changes with every frame under a budget. That file is mapped, so keeping it
 * up takes no system call and outlasts a killed process. Closing the device removes it.
 */
#pragma once

#include "lib/state/place.h"
#include "lib/state/saved_state.h"

struct store {
	struct saved_state saved;
	bool changed;	    /* `saved` differs from the state file */
	bool notes_changed; /* see chipctl_needs_save() */
	int folder_fd;	    /* -1 unless we hold the chip's lock */
	char state_name[96];
	char draw_file_name[96];
	struct draw_file *draw_file; /* NULL until a draw is noted */
};

/*
 * Reads both files into `saved`. Returns 1 if there was a draw file, 0 if not, or a negative errno.
 * A damaged file counts as none. The lock's holder passes `damage`, and then such a file is set
 * aside, with the reason in `damage`.
 */
int store_load(struct store *store, const struct place *place, int folder_fd, struct error *damage,
	       struct error *error);
/* Replaces the state file. The levels that were sent are taken from `cache`. */
int store_save(struct store *store, const struct chip *chip, const struct shadow *cache,
	       struct error *error);
/* Sets the saved draw, in uA or CHIPCTL_UNCOUNTED. The first draw creates the draw file. */
void store_note_draw(struct store *store, const struct chip *chip, const struct shadow *cache,
		     uint32_t draw);
/* Follows a change of `cache` at this address, if the saved state or the draw file holds it. */
void store_follow_cache(struct store *store, const struct chip *chip, const struct shadow *cache,
			unsigned address);
/* Keeps flags that reading has cleared on the chip, until chipctl_status() reports them. */
void store_keep_flags(struct store *store, unsigned flags);
void store_remove_draw_file(const struct store *store);
/* Lets go of the folder and the draw file, and leaves the files as they are. */
void store_release(struct store *store);
