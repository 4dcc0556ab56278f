/* `--once`: prints what each monitor reads and would show. It needs no ledd. */
#pragma once

#include "daemon/common/options.h"

/* Returns 0 or a negative errno, and logs what went wrong. */
int once_run(const struct options *options);
