/* A connection to an MQTT broker on the event loop, which is made anew whenever it is lost. */
#pragma once

#include "config/mqtt.h"
#include "daemon/mqtt/retained.h"

struct mosquitto_message;

/* All that this points to must outlive the broker. */
struct broker_setup {
	const struct mqtt_settings *settings;
	const char *password;	 /* or NULL */
	const struct node *node; /* which the broker marks offline when the connection ends */

	void *context;
	/* Has to subscribe and publish anew: on each connection, and a while after a denial. */
	void (*on_start)(void *context);
	void (*on_message)(void *context, const struct mosquitto_message *message);
};

/* Returns the process's one broker, which connects once the loop runs. */
struct broker *broker_start(const struct broker_setup *setup);

/* Whether it is connected, and the broker has confirmed all that was published. */
bool broker_is_ready(const struct broker *broker);
/* A failure of these two ends the connection. An empty payload clears the topic. */
void broker_subscribe(struct broker *broker, const char *filter);
void broker_retain(struct broker *broker, const char *topic, const char *payload);
/* Call this before the loop sleeps. */
void broker_prepare(struct broker *broker);
