/* The commit that is under way, and what one commit leaves for the next. */
#pragma once

#include "lib/chips/chip.h"

struct commit {
	struct steps plan;
	uint64_t named;	    /* the channels of the pictures staged since the last commit */
	uint32_t signature; /* of the last commit's part, settings and dimming; or 0 */
	size_t first_latch; /* in `plan`: where chipctl_commit_part() pauses */
	bool transient;	    /* see chipctl_set_transient() */
	bool refused;	    /* the last commit's settings clash with a pattern, so are not saved */
	bool owes_restart;  /* a commit that was to start an engine has not got through */
	bool keeps_engine;  /* the next commit restarts no pattern that the last one had too */
	bool carries_on;    /* see patterns_go_on() */
	bool takes_over;    /* the light was adopted, and no commit has got through since */
	uint64_t foreign_pattern; /* the channels that were then in another driver's pattern */
	bool winds_down;  /* the patterns are to stop in the dark, for a restart that is not seen */
	bool holds_lit;	  /* the patterns have surely reached the peak at which they stay */
	uint64_t dark_at; /* when they surely have; 0 until the chip has been told */
	uint64_t engine_started_at;
	uint64_t checked_at; /* when a commit last looked for a loss of power */
};

/* Fails unless the device is one open chip with valid settings. Then calls levels_need(). */
int commit_prepare(struct chipctl_device *device);
