#pragma once

#include "util/error.h"

/* Valid for the next few calls. */
const char *scratch_text(const char *format, ...) PRINTF_LIKE(1);
