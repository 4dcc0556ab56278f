/* `subscribe`: tells a client of changes in what is set up, and not of each picture. */
#pragma once

#include "protocol/request.h"

/* It starts as zeros, which is no subscription. */
struct subscription {
	unsigned topics; /* a bit for each */
	uint64_t as_of;	 /* the count of changes at which it was last looked at */
	json_t *last;	 /* the last update, or NULL if memory was short */
};

/* Runs the request, which puts the topics into its answer. */
int subscription_request(struct request *request);
/* Starts anew, so that the next update is sent whatever it says. With no topics, it ends. */
void subscription_set(struct subscription *subscription, unsigned chosen);
/* Returns whether an update is due, and makes it. That costs nothing until `changes` moves on. */
bool subscription_next(struct subscription *subscription, struct show *show, uint64_t changes,
		       uint64_t reloads, uint64_t now);
