/*
 * `diagnose` and `reg read`: requests whose answer comes from the chips. The chips are asked in
 * turn, so that the budget needs room for one test only. The answer's ticket has those that are
 * left, and the first of them has its job.
 */
#pragma once

#include "protocol/request.h"

enum job_progress {
	JOB_WAITS,
	JOB_ASKS_NEXT_CHIP,
	JOB_IS_ANSWERED,
};

int job_diagnose(struct request *request);
int job_read_register(struct request *request);
/* Puts what the present chip has said into the answer. If it is `overdue`, the chip has failed. */
enum job_progress job_advance(struct show *show, struct answer *answer, bool overdue);
