/* The requests that mean something else without ledd, where no layer outlasts the command. */
#pragma once

#include "protocol/request.h"

extern const struct request_override standalone_overrides[];
