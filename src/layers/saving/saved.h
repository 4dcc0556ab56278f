/* The layers that outlast a restart of ledd, and those that outlast a reboot, as text. */
#pragma once

#include "layers/show.h"

#define SAVED_MAX_SIZE ((size_t)64 << 20)

enum occasion {
	AFTER_RESTART, /* with the text of saved_format() */
	AFTER_REBOOT,  /* with that of saved_format_remembered(); the clock has started anew */
};

/* Returns the text, for the caller to free. `stays_lit` says that the chips keep their light. */
char *saved_format(const struct show *show, bool stays_lit);
/*
 * Returns the text of what `remember` keeps, which names no time of this boot's clock. With NEVER
 * for `now` it is only for comparing: it then stays the same for as long as the state does.
 */
char *saved_format_remembered(const struct show *show, uint64_t now);
/*
 * Begins a new show with these layers and the start-up scene. Returns how many no longer suit the
 * configuration, with the reason for the first. A damaged text is refused, and starts nothing.
 */
int saved_restore(struct show *show, const char *text, enum occasion occasion, uint64_t now,
		  struct error *error);
