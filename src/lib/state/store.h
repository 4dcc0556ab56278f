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
	bool has_file;	    /* the state file was there when we last read or wrote it */
	bool failing;	    /* a file could not be written, and has not been since */
	int folder_fd;	    /* -1 unless we hold the chip's lock */
	char state_name[PLACE_FILE_SIZE];
	char draw_file_name[PLACE_FILE_SIZE];
	char cache_file_name[PLACE_FILE_SIZE];
	bool may_have_cache_file;    /* see cache_file.h; false unless we hold the chip's lock */
	bool counts_draw;	     /* a draw was noted, so there should be a draw file */
	struct draw_file *draw_file; /* NULL until a draw is noted */
};

/*
 * Reads both files into `saved`. Returns 1 if there was a draw file, 0 if not, or a negative errno.
 * A damaged file counts as none. The lock's holder passes `damage`, and then such a file is set
 * aside, with the reason in `damage`. If the state file has gone, its settings stay in `saved`.
 */
int store_load(struct store *store, const struct place *place, int folder_fd, struct error *damage,
	       struct error *error);
/* Reads one state file. Returns 1, or 0 if there is none, or a negative errno. */
int store_read_state(int folder_fd, const char *name, const struct chip *chip,
		     struct saved_state *saved, struct error *error);
/* Whether a file that we have read or written has gone from the folder. */
bool store_is_lost(const struct store *store);
/*
 * Replaces the state file, and makes the folder and the draw file again if they have gone.
 * The levels that were sent are taken from `cache`, unless that is NULL.
 */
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
