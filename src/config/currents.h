/* What the devices' settings make of their currents, and whether those suit the board. */
#pragma once

#include "config/config.h"

/* Writes the current that the chip's steps and range make of `current`, such as "7mA". */
void current_in_effect(const struct chipctl_device *handle, char *text, size_t size);
/* Returns true, and says so in `note`, if that is more than a tenth below `current`. */
bool current_falls_short(struct chipctl_device *handle, struct error *note);
/* Warns of a resistor that is too low, and of a configured current that falls short. */
void currents_check(const struct config *config, struct diagnostics *warnings);
/* Refuses pins that no dimming reaches if they alone pass the budget, which stands at `origin`. */
void currents_check_budget(const struct config *config, struct origin origin,
			   struct diagnostics *diagnostics);
