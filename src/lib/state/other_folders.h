/* A chip's state that was saved in another runtime folder than the one in use. */
#pragma once

#include "lib/state/store.h"

/*
 * Adds to a loaded store what the user's private folder holds, since /run/chipctl may have
 * appeared after that was written. Of another user's state, only lower limits are taken.
 * The lock's holder moves the user's own state to `folder_fd`, which is -1 if there is no folder.
 */
void other_folders_consult(struct store *store, const struct chip *chip, int folder_fd,
			   bool holds_lock);
