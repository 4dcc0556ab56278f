/* From a monitor's readings to what it should show. This has no clock and does no I/O. */
#pragma once

#include "config/monitors.h"
#include "util/clock.h"

enum display_kind {
	DISPLAY_NOTHING, /* no layer */
	DISPLAY_DARK,	 /* a dark layer, so that `on` finds the light in use */
	DISPLAY_SCENE,
	DISPLAY_FLICKER,
};

struct display {
	enum display_kind kind;
	bool has_value;
	unsigned value; /* in hundredths of a percent */
	bool has_start;
	uint64_t start;	 /* of a clock's scene; before the boot, it wraps around */
	uint64_t met_at; /* when its condition was seen to turn from no to yes, or 0 */
};

/* Whether a monitor's `when` is met, once it has been so or not for long enough. */
enum verdict {
	VERDICT_NONE,
	VERDICT_NO,
	VERDICT_YES,
};

/* For so long, an empty file is taken to be in the midst of being rewritten. */
#define EMPTY_PATIENCE (5 * SECOND)

/* All that is remembered between readings. It starts as zeros, with a reading due. */
struct tracker {
	struct display display;
	enum verdict verdict;
	uint64_t next_reading;
	bool has_trouble; /* and the log has told of it */
	bool is_empty;
	uint64_t empty_since;
	char found[SOURCE_NAME_SIZE]; /* at the last reading, or "" if that failed */
	struct {
		bool is_known;
		uint64_t count;
		uint64_t until; /* the end of the flicker */
	} activity;
	struct {
		bool holds;	    /* as shown */
		uint64_t turns_at;  /* if the readings go on differing from that; else 0 */
		uint64_t yes_until; /* for a source whose yes lasts */
		uint64_t met_at;
	} condition;
	double percent; /* the last that was more than noise */
};

/*
 * Takes a reading, and sets `display`, `verdict` and `next_reading`. Returns true, with a line for
 * the log in `note`, if trouble has begun or the source was replaced.
 */
bool tracker_update(struct tracker *tracker, const struct monitor *monitor,
		    const struct reading *reading, uint64_t now, struct error *note);
/* Returns the next time on the monitor's grid, so that equal intervals share their wake-ups. */
uint64_t tracker_next_on_grid(const struct monitor *monitor, uint64_t now);
/* Whether a failed reading counts as a no, as that of a disk that has gone does. */
bool tracker_means_no(const struct monitor *monitor, const struct reading *reading);
bool display_is_same(struct display a, struct display b);
