/* The names of the bridge's topics. */
#pragma once

#include "daemon/mqtt/entities.h"

#define TOPIC_SIZE 512
#define NODE_ID_SIZE 22

/* One bridge, which is one device in Home Assistant. */
struct node {
	char id[NODE_ID_SIZE];
	const char *name;
	const char *prefix; /* of discovery */
};

enum topic_kind {
	/* Each entity has these. */
	TOPIC_CONFIG,
	TOPIC_STATE,
	TOPIC_AVAILABILITY,
	TOPIC_COMMAND,
	/* These take no object ID. */
	TOPIC_BRIDGE_AVAILABILITY,
	TOPIC_HOME_ASSISTANT_STATUS,
};

/* A struct, so that a function can return it. */
struct topic {
	char text[TOPIC_SIZE];
};

/* With "+" as the object ID, this is the filter for every entity's topic of that kind. */
struct topic topic_of(const struct node *node, enum topic_kind kind, const char *object_id);
/* Returns whether `text` is some entity's topic of this kind, and if so writes its object ID. */
bool topic_match(const struct node *node, enum topic_kind kind, const char *text,
		 char object_id[OBJECT_ID_SIZE]);
