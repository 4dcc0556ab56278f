/* The retained messages from which Home Assistant learns of the entities and their states. */
#pragma once

#include "daemon/mqtt/topics.h"

#define PAYLOAD_ONLINE "online"
#define PAYLOAD_OFFLINE "offline"

/*
 * Returns all that the broker should retain, as an object with a member for each topic, in the
 * order of publishing. A payload is a string or an object. Returns NULL if memory is short.
 */
json_t *retained_describe(const struct node *node, const struct entities *entities, bool has_ledd);
