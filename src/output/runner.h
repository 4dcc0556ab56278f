/* Brings one device's pictures to its chip, and keeps them there. A step waits for the bus. */
#pragma once

#include "output/picture.h"

#define MAX_DEVICES_PER_BUS 128

/* The wait of a chip that has switched itself off. */
struct cooling {
	bool waiting;
	uint64_t wait;
	uint64_t until; /* the end of this wait, or of the last */
};

struct device_runner {
	struct chipctl_device *handle;
	struct picture picture;
	struct report report;
	/* With NEVER the chip is not supervised: no health check, no later retry, no saving. */
	uint64_t health_interval;
	uint64_t due; /* the next health check, or retry */
	uint64_t backoff;
	uint64_t engine_starts; /* of the last picture that got through */
	unsigned found_flags;	/* read by attempts that failed later */
	bool found_reset;
	struct cooling cooling;
	bool may_be_lit; /* by us, or by whoever saved its state */
	bool leaving;
	uint64_t checked_revision;
	struct {
		uint64_t revision;
		uint64_t layer_changes;
	} saved; /* the picture in the chip's saved state */
};

void runner_init(struct device_runner *runner, struct chipctl_device *handle);
/* Returns when the runner next needs a step: 0 if it has a new picture, or NEVER. */
uint64_t runner_due(const struct device_runner *runner);
/* Prepares a last step, in which a chip that is failing or cooling gets one more try. */
void runner_leave(struct device_runner *runner, bool darkens);
/*
 * Shows the pictures of chips on one bus, and runs their health checks and jobs. The chips that
 * are up get all their data first, then their latches. A failure goes into the runner's report.
 */
void runners_step(struct device_runner *const *runners, size_t count, uint64_t now);
