/* The handlers of the requests that change the light. Each returns 0, or a refusal. */
#pragma once

#include "protocol/request.h"

/* These build the request's layer, and change_start() starts it. */
int change_prepare_pairs(struct request *request, const struct config *config);
int change_prepare_play(struct request *request, const struct config *config);
int change_start(struct request *request);

int change_prepare_next(struct request *request, const struct config *config);
int change_next(struct request *request);
int change_stop(struct request *request);
int change_off(struct request *request);
int change_prepare_on(struct request *request, const struct config *config);
int change_on(struct request *request);
int change_toggle(struct request *request);
int change_brightness(struct request *request);
