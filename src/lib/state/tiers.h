/* A device's settings by their source. Defaults yield to remembered, configured and given. */
#pragma once

#include "lib/chips/chip.h"

/* The settings that a chip's saved state holds. */
struct remembered {
	struct settings given;
	/* From the configuration that last drove the chip, less any that were given since. */
	struct settings configured;
};

/* How far the settings in force have come since they last changed. */
enum tiers_stage {
	TIERS_MERGED,
	TIERS_CHECKED,	  /* they have passed chipctl_validate() */
	TIERS_REMEMBERED, /* they are also in the saved state, so the chip may be written */
};

struct tiers {
	struct settings defaults;
	struct settings configured; /* by a configuration file */
	struct settings given;	    /* by the caller */
	struct settings merged;	    /* the settings in force */
	uint32_t signature;	    /* of `merged`, and never 0 */
	bool described;		    /* by a configuration, which replaces the remembered one */
	enum tiers_stage stage;
};

/* Works out `merged` anew. Needed after any tier, or the remembered settings, have changed. */
void tiers_merge(struct tiers *tiers, const struct chip *chip, const struct remembered *remembered);
/* Whether a given setting is not the one that the next command would find. */
bool tiers_have_unsaved(const struct tiers *tiers, const struct remembered *remembered);
/*
 * Adds the given settings to `remembered`, and the configured ones too if they `drive` the chip.
 * That leaves `merged` as it is. Returns whether `remembered` has changed.
 */
bool tiers_remember(const struct tiers *tiers, struct remembered *remembered, bool drive);
/*
 * Takes a `rext`, or a lower `current`, that another program has remembered between `before` and
 * `after`, in place of what is configured or given. tiers_merge() has to follow.
 */
void tiers_take_later_limits(struct tiers *tiers, const struct remembered *before,
			     const struct remembered *after);
/* Returns the settings of a chip for which nothing is configured or given. */
struct settings remembered_in_force(const struct settings *defaults,
				    const struct remembered *remembered);
