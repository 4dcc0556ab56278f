/* Keeps the layers in a file of the runtime folder, for the next ledd with this configuration. */
#pragma once

#include "layers/show.h"

struct layer_store {
	int folder_fd; /* -1 if there is none */
	char name[48];
	char *text; /* as last written */
	uint64_t lasting_changes;
	bool failing;
};

/* Begins the show, with the saved layers if there are any, and with the start-up scene. */
void layer_store_restore(struct layer_store *store, struct show *show, bool simulated,
			 uint64_t now);
/* Saves the layers. `stays_lit` says that the chips keep their light until the next start. */
void layer_store_save(struct layer_store *store, const struct show *show, bool stays_lit);
/* Saves the layers if they have changed, and else costs next to nothing. */
void layer_store_follow(struct layer_store *store, const struct show *show);
void layer_store_close(struct layer_store *store);
