/*
 * The side of a device that waits for its bus. ledd runs a bus's runners in a thread; ledctl and
 * the tests call the same step in line.
 */
#pragma once

#include "lib/private.h"
#include "output/health.h"
#include "util/error.h"

#define MAX_DEVICES_PER_BUS 128

enum job_kind {
	JOB_NONE,
	JOB_DIAGNOSE,
	JOB_READ
};

/* A question for the chip. It travels with the pictures, and is run once. */
struct job {
	uint64_t serial;
	enum job_kind kind;
	char name[48]; /* of the register */
	uint32_t draw; /* uA, while it runs */
};

struct job_outcome {
	uint64_t serial;
	int result;
	struct error error;
	uint64_t open;
	uint64_t shorted;
	uint16_t value;
};

/* What a device is to show. */
struct picture {
	uint64_t revision; /* 0 for none yet */
	struct chipctl_picture light;
	uint64_t engine_starts; /* when this changes, the engines begin their cycle anew */
	uint64_t layer_changes; /* counts those that are to outlast ledd */
	bool only_reads;	/* at what the chip is showing, for the report */
	bool under_budget;
	uint32_t draw; /* uA; worked out only under a budget */
	struct job job;
};

struct report {
	uint64_t revision; /* of the last picture that was shown, or failed */
	bool failing;
	int result; /* of the last failure, like the next three */
	enum trouble trouble;
	bool held_by_ledd;
	struct error error;
	uint32_t draw;	/* the most that the chip may be drawing */
	unsigned flags; /* at the last health check */
	uint64_t checks;
	struct fault_counts counts;
	uint16_t found[CHIPCTL_MAX_CHANNELS];
	struct chipctl_identity identity;
	struct job_outcome job;
};

/* Without ledd: what the command itself asks of the chip, for the picture's channels. */
struct offload {
	bool wakes;
	bool is_pattern;
	uint32_t times_ms[4];
	unsigned repeat;
	uint32_t fade_ms;
};

struct device_runner {
	struct chipctl_device *handle;
	struct picture picture;
	struct offload offload;
	uint64_t health_interval; /* NEVER for a one-shot command, which also never retries later */
	uint64_t due;		  /* the next health check, or retry */
	uint64_t backoff;
	uint64_t engine_starts; /* of the last picture that got through */
	unsigned found_flags;	/* by attempts that failed later */
	bool found_reset;
	struct cooling cooling;
	bool leaving;
	uint64_t checked_revision;
	struct {
		uint64_t revision;
		uint64_t layer_changes;
	} saved; /* the picture in the chip's saved state */
	struct report report;
};

/* For ledd. Takes the handle over. */
void runner_init(struct device_runner *runner, struct chipctl_device *handle);
bool runner_has_work(const struct device_runner *runner, uint64_t now);
/* Gives the open device its picture, without sending it. `granted_ms` are the pattern's times. */
int runner_stage(struct device_runner *runner, uint32_t granted_ms[4]);
/* Opens the device if need be, checks its health if that is due, and shows the picture. */
void runner_step(struct device_runner *runner, uint64_t now);
/* Gives it a dark picture, as its last. */
void runner_darken(struct device_runner *runner);
/* Before the last step. A chip that is failing or cooling gets one more try. */
void runner_leave(struct device_runner *runner);
/* A step for chips on one bus: those that are up get all their data first, then their latches. */
void runners_step(struct device_runner *const *runners, size_t count, uint64_t now);
