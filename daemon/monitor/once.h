/* `--once`: prints what each monitor reads and would show. It needs no ledd. */
#pragma once

#include "daemon/common/options.h"

/* Returns 0 or a negative errno. Faults in the files are logged, and leave `error` as it is. */
int once_run(const struct options *options, struct error *error);
