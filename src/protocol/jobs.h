/*
 * `diagnose` and `reg read`: requests whose answer comes from the chips. The chips are asked in
 * turn, so that the budget needs room for one test only. The answer's ticket has those that are
 * left, and the first of them has its job.
 */
#pragma once

#include "protocol/request.h"

int job_diagnose(struct request *request);
int job_read_register(struct request *request);
/*
 * Puts what the present chip has said into the answer, and returns whether that still waits. A chip
 * fails at the deadline, which starts anew for the next.
 */
bool job_advance(struct show *show, struct answer *answer, uint64_t *deadline, uint64_t now);
