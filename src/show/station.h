/*
 * The side of a device that waits for its bus. ledd runs a bus's stations in a thread; ledctl and
 * the tests call the same step in line.
 */
#pragma once

#include "chipctl-private.h"
#include "util/error.h"

/* What a device is to show. */
struct picture {
	uint64_t revision; /* 0 for none yet */
	uint16_t level[CHIPCTL_MAX_CHANNELS];
	uint64_t channels; /* a bit for each to set; the others stay as they are remembered */
	struct chipctl_dimming dimming;
	uint32_t draw; /* uA; worked out only under a budget */
};

struct report {
	uint64_t revision; /* of the last picture that was shown, or failed */
	bool failing;
	bool held_by_ledd;
	struct error error;
	uint32_t draw;	/* the most that the chip may be drawing */
	unsigned flags; /* at the last health check */
	uint64_t checks;
	uint64_t failures;
	uint64_t resets;
};

struct station {
	struct chipctl_device *handle;
	struct picture picture;
	uint64_t health_interval; /* NEVER for a one-shot command, which also never retries later */
	uint64_t due;		  /* the next health check, or retry */
	uint64_t backoff;
	struct report report;
};

bool station_has_work(const struct station *station, uint64_t now);
/* Opens the device if need be, checks its health if that is due, and shows the picture. */
void station_step(struct station *station, uint64_t now);
