/* The request `wiring`: which channel of which device each LED of a target is on. */
#pragma once

#include "protocol/request.h"

int wiring_request(struct request *request);
