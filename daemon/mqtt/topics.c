#include "daemon/mqtt/topics.h"

#include <stdio.h>
#include <string.h>

struct topic topic_of(const struct node *node, enum topic_kind kind, const char *object_id)
{
	static const char *const endings[] = {
		[TOPIC_STATE] = "state",
		[TOPIC_AVAILABILITY] = "availability",
		[TOPIC_COMMAND] = "set",
	};
	struct topic topic;

	if (kind == TOPIC_CONFIG)
		snprintf(topic.text, TOPIC_SIZE, "%s/%s/%s/%s/config", node->prefix,
			 strcmp(object_id, "+") == 0 ? "+" : entity_component(object_id), node->id,
			 object_id);
	else if (kind == TOPIC_HOME_ASSISTANT_STATUS)
		snprintf(topic.text, TOPIC_SIZE, "%s/status", node->prefix);
	else if (kind == TOPIC_BRIDGE_AVAILABILITY)
		snprintf(topic.text, TOPIC_SIZE, "ledd/%s/availability", node->id);
	else
		snprintf(topic.text, TOPIC_SIZE, "ledd/%s/%s/%s", node->id, object_id,
			 endings[kind]);
	return topic;
}

bool topic_match(const struct node *node, enum topic_kind kind, const char *text,
		 char object_id[OBJECT_ID_SIZE])
{
	/* In each of an entity's topics, its ID is the last level but one. */
	const char *end = strrchr(text, '/');
	const char *slash = end ? memrchr(text, '/', (size_t)(end - text)) : NULL;

	if (!slash || (size_t)(end - slash) > OBJECT_ID_SIZE)
		return false;
	snprintf(object_id, OBJECT_ID_SIZE, "%.*s", (int)(end - slash - 1), slash + 1);
	return strcmp(text, topic_of(node, kind, object_id).text) == 0;
}
