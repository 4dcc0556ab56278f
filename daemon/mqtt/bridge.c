#include "daemon/mqtt/bridge.h"

#include <mosquitto.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/common/link.h"
#include "daemon/mqtt/broker.h"
#include "daemon/mqtt/log_limit.h"
#include "daemon/mqtt/queue.h"
#include "daemon/mqtt/retained.h"
#include "util/log.h"
#include "util/text.h"

/* Far more than there can be entities, each of which has three. */
#define MAX_NOTED_TOPICS 16384

struct bridge {
	const struct node *node;
	struct broker *broker;
	struct link ledd;
	json_t *list; /* ledd's answer to `list`; NULL from a reload until the new one has come */
	struct entities entities; /* as ledd last told of them; none until it has */
	bool has_ledd;		  /* and so the entities are as they are now */
	struct queue queue;
	/* The payload that the broker retains for each topic, or null where that is not known. */
	json_t *retained;
	bool is_stale; /* `retained` may differ from what it should be */
	struct log_limit log_limit;
};

static void warn(struct bridge *bridge, const struct error *message)
{
	unsigned long left_out = 0;

	if (!log_limit_allows(&bridge->log_limit, clock_now(), &left_out))
		return;
	if (left_out)
		log_line(LOG_WARNING, "left out %lu warning%s about commands", left_out,
			 plural(left_out));
	log_line(LOG_WARNING, "%s", message->text);
}

static void publish(struct bridge *bridge, const char *topic, const json_t *payload)
{
	CLEANUP(text_free)
	char *document = json_is_object(payload) ? document_format(payload, JSON_COMPACT) : NULL;
	const char *text = document ? document : json_string_value(payload);

	if (text)
		broker_retain(bridge->broker, topic, text);
	else
		log_line(LOG_ERR, DOCUMENT_FAILURE);
}

static void publish_changes(struct bridge *bridge)
{
	json_t *wanted = retained_describe(bridge->node, &bridge->entities, bridge->has_ledd);
	const char *topic = NULL;
	json_t *payload = NULL;

	if (!wanted)
		return;
	json_object_foreach(bridge->retained, topic, payload)
	{
		if (json_object_get(wanted, topic))
			continue;
		/* Until ledd has told of the entities, none is known to be gone. */
		if (bridge->entities.count)
			broker_retain(bridge->broker, topic, "");
		else
			document_set(&wanted, topic, json_null());
	}
	json_object_foreach(wanted, topic, payload)
	{
		if (!json_equal(payload, json_object_get(bridge->retained, topic)))
			publish(bridge, topic, payload);
	}
	json_decref(bridge->retained);
	bridge->retained = wanted;
	bridge->is_stale = false;
}

static void announce_again(struct bridge *bridge)
{
	for (void *member = json_object_iter(bridge->retained); member;
	     member = json_object_iter_next(bridge->retained, member))
		json_object_iter_set_new(bridge->retained, member, json_null());
	bridge->is_stale = true;
}

/* Takes note of an entity from an earlier run, so that it is removed if it is gone. */
static void note_entity(struct bridge *bridge, const char *object_id)
{
	if (json_object_size(bridge->retained) > MAX_NOTED_TOPICS)
		return;
	for (enum topic_kind kind = TOPIC_CONFIG; kind < TOPIC_COMMAND; kind++) {
		const struct topic topic = topic_of(bridge->node, kind, object_id);

		if (!json_object_get(bridge->retained, topic.text))
			document_set(&bridge->retained, topic.text, json_null());
	}
	bridge->is_stale = true;
}

static int take_command(struct bridge *bridge, const char *object_id,
			const struct mosquitto_message *message, struct error *error)
{
	const struct entity *entity = entities_find(&bridge->entities, object_id);
	struct command command;

	if (message->retain)
		return refuse(error, "it is retained, and so may be old");
	if (!bridge->has_ledd)
		return refuse(error, "ledd is away");
	if (!entity)
		return refuse(error, "there is no such %s", entity_component(object_id));
	if (command_read(&bridge->entities, entity, message->payload, (size_t)message->payloadlen,
			 &command, error) < 0)
		return -EINVAL;
	return queue_add(&bridge->queue, entity, &command, error);
}

static void send_next_command(struct bridge *bridge)
{
	struct command_requests requests;
	struct error logged;

	if (!queue_take(&bridge->queue, &bridge->entities, &requests))
		return;
	for (size_t i = 0; i < requests.count && bridge->ledd.is_up; i++)
		link_request(&bridge->ledd, requests.lines[i], &logged);
}

static void on_message(void *context, const struct mosquitto_message *message)
{
	struct bridge *bridge = context;
	const struct topic status = topic_of(bridge->node, TOPIC_HOME_ASSISTANT_STATUS, NULL);
	char object_id[OBJECT_ID_SIZE];
	struct error error;

	/* Somebody has cleared the topic. */
	if (message->payloadlen == 0)
		return;
	if (strcmp(message->topic, status.text) == 0) {
		/* A retained one comes just after connecting, which has announced everything. */
		if (!message->retain && strcmp(message->payload, PAYLOAD_ONLINE) == 0)
			announce_again(bridge);
	} else if (topic_match(bridge->node, TOPIC_CONFIG, message->topic, object_id)) {
		if (message->retain)
			note_entity(bridge, object_id);
	} else if (topic_match(bridge->node, TOPIC_COMMAND, message->topic, object_id) &&
		   take_command(bridge, object_id, message, &error) < 0) {
		error_set(&error, "dropped a command for %s: %s", object_id, error.text);
		warn(bridge, &error);
	}
}

static void on_broker_connect(void *context)
{
	struct bridge *bridge = context;

	broker_subscribe(bridge->broker, topic_of(bridge->node, TOPIC_COMMAND, "+").text);
	broker_subscribe(bridge->broker,
			 topic_of(bridge->node, TOPIC_HOME_ASSISTANT_STATUS, NULL).text);
	broker_subscribe(bridge->broker, topic_of(bridge->node, TOPIC_CONFIG, "+").text);
	announce_again(bridge);
}

static void read_entities(struct bridge *bridge)
{
	struct entities *entities = &bridge->entities;
	struct error error;

	if (!bridge->list)
		return;
	if (entities_read(entities, bridge->list, bridge->ledd.update, &error) < 0) {
		warn(bridge, &error);
		link_close(&bridge->ledd);
		return;
	}
	if (!bridge->has_ledd)
		log_line(LOG_INFO, "connected to ledd, which has %zu light%s",
			 entities->light_count, plural(entities->light_count));
	if (!bridge->has_ledd && !entities->light_count)
		log_line(LOG_NOTICE, "only a [light] section appears in Home Assistant");
	bridge->has_ledd = bridge->is_stale = true;
}

static void on_ledd_update(void *context, json_t *update, bool has_reloaded)
{
	struct bridge *bridge = context;
	struct error logged;

	(void)update;
	if (has_reloaded) {
		json_decref(bridge->list);
		bridge->list = NULL;
		link_request(&bridge->ledd, "list", &logged);
	}
	read_entities(bridge);
}

static void on_ledd_answer(void *context, int result, json_t *data, const char *message)
{
	struct bridge *bridge = context;
	struct error line;

	if (result < 0) {
		error_set(&line, "ledd has failed a command: %s", message);
		warn(bridge, &line);
	} else if (json_object_get(data, "scenes")) {
		json_decref(bridge->list);
		bridge->list = json_incref(data);
		read_entities(bridge);
	}
}

/* Neither ledd nor the broker gets more until it has answered, so what waits is merged. */
static int after_event(sd_event_source *source, void *context)
{
	struct bridge *bridge = context;

	(void)source;
	if (bridge->ledd.is_up && !link_is_busy(&bridge->ledd))
		send_next_command(bridge);
	if (bridge->has_ledd && !bridge->ledd.is_up) {
		queue_clear(&bridge->queue);
		bridge->has_ledd = false;
		bridge->is_stale = true;
	}
	if (bridge->is_stale && broker_is_ready(bridge->broker))
		publish_changes(bridge);
	broker_prepare(bridge->broker);
	log_catch_up();
	return 0;
}

int bridge_run(const struct node *node, const struct mqtt_settings *settings, const char *password,
	       const char *socket_path, struct error *error)
{
	static struct bridge bridge;
	const struct broker_setup broker = {
		.settings = settings,
		.password = password,
		.node = node,
		.context = &bridge,
		.on_start = on_broker_connect,
		.on_message = on_message,
	};

	loop_init(NULL, NULL, NULL);
	loop_require(sd_event_add_post(SD_EVENT_DEFAULT, NULL, after_event, &bridge));
	bridge.node = node;
	bridge.retained = json_object();
	bridge.broker = broker_start(&broker);
	bridge.ledd = (struct link){
		.context = &bridge, .on_answer = on_ledd_answer, .on_update = on_ledd_update};
	client_init(&bridge.ledd.client, socket_path, false);
	link_subscribe(&bridge.ledd, "subscribe lights devices layers brightness");
	return loop_run(error);
}
