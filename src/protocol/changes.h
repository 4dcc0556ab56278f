/* The handlers of the requests that change the light. Each returns 0, or a refusal. */
#pragma once

#include "protocol/request.h"

int change_set(const struct request *request);
int change_breathe(const struct request *request);
int change_blink(const struct request *request);
int change_play(const struct request *request);
int change_next(const struct request *request);
int change_stop(const struct request *whole);
int change_off(const struct request *request);
int change_on(const struct request *request);
int change_toggle(const struct request *request);
int change_brightness(const struct request *whole);

/* Takes the fade out of a `stop`, and refuses it unless just a name is left. */
int change_read_stop(struct request *request, uint64_t *fade);

/* Answers whether one of those that start a layer would be refused or unseen. Changes nothing. */
int change_check(const struct request *whole);
