/* `diagnose` and `reg read`: requests whose answer comes from the chips. */
#pragma once

#include "protocol/request.h"

int job_diagnose(const struct request *request);
int job_read_register(const struct request *request);
/* Makes the answer from what the chips said, once its ticket is done. */
void job_finish(const struct show *show, struct answer *answer);
