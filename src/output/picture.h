/* What passes between a device's output and its runner: pictures one way, reports the other. */
#pragma once

#include "lib/private.h"
#include "output/health.h"
#include "util/error.h"

enum job_kind {
	JOB_NONE,
	JOB_IDENTIFY,
	JOB_DIAGNOSE,
	JOB_READ
};

/* A question for the chip. It travels with the pictures, and is run once for each serial. */
struct job {
	uint64_t serial;
	enum job_kind kind;
	char name[48]; /* of the register to read */
	uint32_t draw; /* uA, while the job runs */
};

struct job_outcome {
	uint64_t serial;
	int result;
	uint64_t open;
	uint64_t shorted;
	uint16_t value;
	struct error error; /* last, for report_copy() */
};

/* What a device is to show. */
struct picture {
	uint64_t revision;	/* 0 before the first */
	uint64_t engine_starts; /* when this changes, the engines begin their cycle anew */
	uint64_t layer_changes; /* when this changes, the chip's state is saved */
	/*
	 * `light` is not sent, and the report tells what the chip is showing. Under a budget, a
	 * chip of unknown draw is set to those levels, which brightens no pin and makes the draw
	 * known.
	 */
	bool only_reads;
	bool under_budget;
	uint32_t draw;	   /* uA; worked out only under a budget */
	uint32_t settings; /* the signature of those that `draw` was worked out with, or 0 */
	struct job job;
	bool wakes;		      /* the chip leaves standby, even if no channel is set */
	struct chipctl_picture light; /* last, for picture_copy() */
};

static inline void picture_copy(struct picture *to, const struct picture *from)
{
	memcpy(to, from, offsetof(struct picture, light));
	chipctl_copy_picture(&to->light, &from->light);
}

/* How a device fares. */
struct report {
	uint64_t revision; /* of the last picture that was shown, or failed */
	bool only_read;	   /* as that picture said */
	bool failing;
	int result; /* of the last failure, as are `trouble`, `held_by_ledd` and `error` */
	enum trouble trouble;
	bool held_by_ledd;
	uint32_t draw;	/* the most that the chip may be drawing, in uA, or CHIPCTL_UNKNOWN_DRAW */
	unsigned flags; /* the chip's, at the last health check */
	uint64_t checks;
	struct fault_counts counts;
	uint16_t found[CHIPCTL_MAX_CHANNELS]; /* the levels, after a picture that only reads */
	struct chipctl_identity identity;
	struct job_outcome job; /* this and the next are last, for report_copy() */
	struct error error;
};

/* Every frame copies a report, and nearly all of it is the room of two unused messages. */
static inline void report_copy(struct report *to, const struct report *from)
{
	memcpy(to, from, offsetof(struct report, job.error));
	if (from->job.result < 0)
		to->job.error = from->job.error;
	if (from->failing || from->result < 0)
		to->error = from->error;
}

/* What removed devices may be drawing, in uA. */
struct retiring_draw {
	bool any; /* while false, no queue has such a device */
	uint64_t all;
	uint64_t stuck; /* of those that have failed to go dark */
};

#define UNKNOWN_DRAW_NOTE "it may be lit, so the budget counts it in full and dims the other chips"

static inline bool report_is_unknown(const struct report *report)
{
	return report->draw == CHIPCTL_UNKNOWN_DRAW;
}

/* A chip that has switched itself off for heat is failing, but still answers. */
static inline bool report_answers(const struct report *report)
{
	return !report->failing || report->trouble == TROUBLE_HEAT;
}
