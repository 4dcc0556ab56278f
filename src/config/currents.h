/* What the devices' settings make of their currents, and whether those suit the board. */
#pragma once

#include "config/config.h"
#include "util/number.h"

/* Takes the value of `rext`, where chipctl_rext_is_assumed(). */
#define ASSUMED_REXT_FORMAT                                                                        \
	"rext is not named, so %s is assumed, which is safe but may be dim; give the board's "     \
	"resistor, as in rext=4k"

/* Returns the current that the chip's steps and range make of `current`, such as "7mA". */
struct quantity_text current_in_effect(const struct chipctl_device *handle);
/* Returns true, and says so in `note`, if that is more than a tenth below `current`. */
bool current_falls_short(struct chipctl_device *handle, struct error *note);
/* Refuses pins that no dimming reaches if they alone pass the budget. */
int currents_check_budget(const struct config *config, struct error *error);
