/* The handlers of the requests that answer from what is known. Each returns 0, or a refusal. */
#pragma once

#include "protocol/request.h"

int query_get(struct request *request);
int query_list(struct request *request);
int query_status(struct request *request);
/* Makes a device the one that bare targets mean, if it is held here. */
int query_use(struct request *request);
