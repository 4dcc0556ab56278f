/* The layers that outlast a restart of ledd, as text. */
#pragma once

#include "layers/show.h"

/* Returns the text, for the caller to free. `stays_lit` says that the chips keep their light. */
char *saved_format(const struct show *show, bool stays_lit);
/*
 * Begins a new show with these layers and the start-up scene. Returns how many no longer suit the
 * configuration, with the reason for the first. A damaged text is refused, and starts nothing.
 */
int saved_restore(struct show *show, const char *text, uint64_t now, struct error *error);
/* Whether nothing in the text speaks against its having been saved with this configuration. */
bool saved_fits(const struct config *config, const char *text);
