/* Reads every monitor's source on this machine, for a command that reports on them and ends. */
#pragma once

#include "config/monitors.h"
#include "machine/sampler.h"
#include "util/document.h"

struct survey {
	size_t count;
	int ready_fd;
	struct sampler *samplers[MAX_MONITORS];
	struct reading *readings; /* one for each monitor */
};

/* `root` is as for sampler_new(). The survey has to be closed even after a failure. */
int survey_open(struct survey *survey, const struct config *config, const char *root,
		struct error *error);
/* Takes new readings. Waits for at most SAMPLER_PATIENCE. */
void survey_read(struct survey *survey);
void survey_close(struct survey *survey);

/* Says why a reading failed. For a missing source, it adds those that the machine has. */
void survey_explain(const struct source *source, const char *root, const struct reading *reading,
		    struct error *text);
/* Returns the device, sensor or unit that was chosen, or NULL if the source's own words name it. */
const char *survey_choice(const struct source *source, const struct reading *reading);
/*
 * Warns of each source that is missing or unreadable here, and of a number that nothing shows. Adds
 * each survey_choice() to the object `choices`, under its monitor's name.
 */
void survey_warn(const struct config *config, const char *root, struct diagnostics *warnings,
		 json_t **choices);
