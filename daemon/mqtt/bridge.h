/* Joins ledd to the broker: commands one way, and retained messages the other. */
#pragma once

#include "config/mqtt.h"
#include "daemon/mqtt/topics.h"

/*
 * Runs until SIGTERM or SIGINT, and waits for whichever side is away. `password` and `socket_path`
 * may be NULL. Returns what loop_run() does.
 */
int bridge_run(const struct node *node, const struct mqtt_settings *settings, const char *password,
	       const char *socket_path, struct error *error);
