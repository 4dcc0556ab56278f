/* The commit that is under way, and what one commit leaves for the next. */
#pragma once

#include "lib/chips/chip.h"
#include "lib/chips/common/shared_fade.h"

/*
 * Where the patterns of a chip that cannot be read are. Such a chip may have lost power at any
 * time, so its patterns are restarted now and then, at a moment when they are dark.
 */
enum engine_phase {
	ENGINE_CYCLING,
	ENGINE_STOPPING, /* they stop in the dark at the end of their cycle */
	ENGINE_HOLDING,	 /* they have reached the peak at which they stay, and need no restart */
};

/* Which patterns the next commit takes to be running, on a chip that cannot be asked. */
enum engine_trust {
	TRUST_NONE,
	TRUST_UNCHANGED, /* those that are just as the last commit had them */
	TRUST_ALL,
};

struct engine_state {
	enum engine_phase phase;
	enum engine_trust trust;
	bool owes_restart; /* a commit that was to start it has failed */
	uint64_t started_at;
	uint64_t dark_at; /* when ENGINE_STOPPING is surely over; 0 until the chip has been told */
};

/* A chip's light that was adopted from other software. It ends with the first good commit. */
struct takeover {
	bool is_pending;
	uint64_t in_pattern; /* the channels that the other software had in a pattern */
};

struct commit {
	struct steps plan;
	size_t first_latch; /* in `plan`: where chipctl_commit_part() pauses */
	struct shared_fade fade;
	bool is_passing;    /* the staged picture is one step of a fade */
	bool is_shared;	    /* `plan` is of a shared fade, whose pins would be low during a pause */
	uint64_t named;	    /* the channels of the pictures staged since the last commit */
	uint32_t signature; /* of the last commit's part, settings and dimming; or 0 */
	uint64_t checked_at; /* when a commit last looked for a loss of power */
	bool transient;	     /* see chipctl_set_transient() */
	bool refused;	     /* the last commit's settings clash with a pattern, so are not saved */
	struct engine_state engine;
	struct takeover takeover;
};
