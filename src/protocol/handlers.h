/* The handlers of the verbs, in changes.c, queries.c and streaming.c. */
#pragma once

#include "protocol/request.h"

/* Builds the request's layer, which change_start() starts. */
int change_prepare(struct request *request, const struct config *config);
int change_start(struct request *request);

int change_prepare_next(struct request *request, const struct config *config);
int change_next(struct request *request);
int change_stop(struct request *request);
int change_prepare_on(struct request *request, const struct config *config);
int change_switch(struct request *request);
int change_brightness(struct request *request);

int query_get(struct request *request);
int query_list(struct request *request);
int query_status(struct request *request);
int query_wiring(struct request *request);
int query_use(struct request *request);

int streaming_frame(struct request *request);
int streaming_prepare(struct request *request, const struct config *config);
int streaming_configure(struct request *request);
int streaming_release(struct request *request);
