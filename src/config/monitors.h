/* The [monitor] sections: what to follow on the machine, and what to show of it. */
#pragma once

#include "config/scenes.h"
#include "machine/source.h"

/* The keys whose values are requests. */
#define ON_YES "on-yes"
#define ON_NO "on-no"

enum condition {
	WHEN_ALWAYS, /* there is no `when` */
	WHEN_ABOVE,
	WHEN_BELOW,
	WHEN_YES,
	WHEN_NO,
};

struct monitor {
	const struct section *section; /* has its name, and its scene keys as one word each */
	struct source source;
	enum condition when;
	double threshold;
	uint64_t delay; /* the key `for` */
	double min;
	double max;
	bool rests_dark;
	uint64_t interval;
	bool shows_nothing; /* it only sends its requests */
	char scene[NAME_SIZE];
	struct scene_params params; /* the scene's and the monitor's together, with the priority */
	struct target target;
	uint64_t lifetime; /* of the scene and those that follow it by `then`, or NEVER */
};

/* Adds the sections' monitors to `config`, which has its scenes, and checks each. */
void monitors_load(struct config *config);
/* Whether the key `duration` or `repeat` counts: the scene's own does only if there is a `then`. */
bool monitor_heeds_end(const struct monitor *monitor, const char *key);
