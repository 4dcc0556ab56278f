/* `diagnose` without ledd. Unlike other requests, it goes on past a chip that fails. */
#pragma once

#include "cli/standalone/standalone.h"

/* Gives the report, which the caller releases. A chip's failure is in it, and not the result. */
int diagnosis_run(struct standalone *self, json_t **report);
