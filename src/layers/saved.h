/* The layers that outlast a restart of ledd, as text. */
#pragma once

#include "layers/show.h"

/* `stays_lit` says that the next ledd will find them on the chips. The caller frees the text. */
char *saved_format(const struct show *show, bool stays_lit);
/*
 * Starts a new show with these layers and the start-up scene. Returns how many no longer suit the
 * configuration, with the reason for the first. A damaged text is refused, and starts nothing.
 */
int saved_restore(struct show *show, const char *text, uint64_t now, struct error *error);
