/* The handlers of `frame`, `stream` and `release`. Each returns 0, or a refusal. */
#pragma once

#include "protocol/request.h"

int streaming_frame(struct request *request);
int streaming_prepare(struct request *request, const struct config *config);
int streaming_configure(struct request *request);
int streaming_release(struct request *request);
