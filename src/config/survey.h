/* Reads every monitor's source on this machine, for a command that reports on them and ends. */
#pragma once

#include "config/monitors.h"
#include "util/document.h"

/*
 * Returns `rounds` rows with a reading for each monitor, for the caller to free, or NULL if memory
 * or threads are short. `root` is as for sampler_new(). Activity and the CPU's load take two
 * rounds.
 */
struct reading *survey_take(const struct config *config, const char *root, size_t rounds);

/* Says why a reading failed. For a missing source, it adds those that the machine has. */
void survey_explain(const struct source *source, const char *root, const struct reading *reading,
		    struct error *text);
/* Returns the device, sensor or unit that was chosen, or NULL if the source's own words name it. */
const char *survey_choice(const struct source *source, const struct reading *reading);
/*
 * Warns of each source that is missing or unreadable here, and of a number that nothing shows. Adds
 * each survey_choice() to the object `choices`, under its monitor's name.
 */
void survey_warn(struct config *config, const char *root, json_t **choices);
