/* A device's settings by their source. Defaults yield to saved, configured and given, in turn. */
#pragma once

#include "lib/chips/chip.h"

struct tiers {
	struct settings defaults;
	struct settings configured; /* by a configuration file */
	struct settings given;	    /* by the caller, and saved at closing */
	struct settings merged;	    /* the settings in force */
	bool checked;		    /* `merged` has passed chipctl_validate() */
};

/* Works out `merged` anew. Needed after any tier, or the saved settings, have changed. */
void tiers_merge(struct tiers *tiers, const struct settings *saved);
/* Whether a given setting is missing from the saved ones, or differs from them. */
bool tiers_have_unsaved(const struct tiers *tiers, const struct settings *saved);
