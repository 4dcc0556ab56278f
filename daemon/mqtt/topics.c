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
		snprintf(topic.text, TOPIC_SIZE, "%s/light/%s/%s/config", node->prefix, node->id,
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
	const struct topic filter = topic_of(node, kind, "+");
	const size_t start = strcspn(filter.text, "+");

	if (strncmp(text, filter.text, start) != 0)
		return false;

	const size_t length = strcspn(text + start, "/");

	if (length >= OBJECT_ID_SIZE || strcmp(text + start + length, filter.text + start + 1) != 0)
		return false;
	memcpy(object_id, text + start, length);
	object_id[length] = '\0';
	return true;
}
