/*
 * A command that has two likely meanings is refused, but a file has to load. So such values are
 * rewritten once, as the spelling of the meaning that they have in a file.
 */
#pragma once

#include "config/config.h"

/* Makes percentages of fractions, as in "brightness = 0.5". */
void spelling_settle_shares(struct sections *sections, struct diagnostics *diagnostics);
/* Tidies the keys of scenes, also in monitors. The configuration has its lights. */
void spelling_settle_scenes(struct config *config);
