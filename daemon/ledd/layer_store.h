/* Keeps the layers in a file of the runtime folder, for the next ledd with this configuration. */
#pragma once

#include "layers/saving/saved.h"

struct layer_store {
	/* Is told of the runtime folder at each use, since it may be a new one. May be NULL. */
	void (*on_folder)(void *context, const char *path);
	void *context;
	char name[48];
	char *text; /* as last written */
	uint64_t lasting_changes;
	bool failing; /* the file is behind, so layer_store_repair() is due after a while */
};

/*
 * Begins the show with the layers in this file, and logs what does not return, or why it fails. A
 * missing file gives -ENOENT silently. So does a damaged one, once it is set aside with a warning.
 */
int layer_file_restore(const char *path, enum occasion occasion, struct show *show, uint64_t now);

/* Begins the show with the saved layers. Returns false, and begins nothing, if there are none. */
bool layer_store_restore(struct layer_store *store, struct show *show, bool simulated,
			 uint64_t now);
/* Saves the layers. `stays_lit` says that the chips keep their light until the next start. */
void layer_store_save(struct layer_store *store, const struct show *show, bool stays_lit);
/* Saves the layers if they have changed, and else costs next to nothing. */
void layer_store_follow(struct layer_store *store, const struct show *show);
/* Saves the layers if the last save failed, or if the file is gone. */
void layer_store_repair(struct layer_store *store, const struct show *show);
void layer_store_close(struct layer_store *store);
