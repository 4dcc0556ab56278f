#include "daemon/mqtt/entities.h"

#include <math.h>
#include <stdio.h>

static const char *const mode_names[] = {
	[MODE_BRIGHTNESS] = "brightness",
	[MODE_COLOR_TEMP] = "color_temp",
	[MODE_RGB] = "rgb",
};

static json_t *describe_topic(const struct node *node, enum topic_kind kind, const char *object_id)
{
	const struct topic topic = topic_of(node, kind, object_id);

	return json_string(topic.text);
}

static json_t *describe_effects(const struct lights *lights)
{
	json_t *names = json_array();

	for (size_t i = 0; i < lights->scene_count; i++)
		document_append(&names, json_string(lights->scenes[i].name));
	return names;
}

static json_t *describe_config(const struct node *node, const struct bridged_light *light,
			       json_t *effects)
{
	const char *id = light->object_id;
	json_t *config = json_pack("{ssssss++sososbs[s]sbsO}", "schema", "json", "name",
				   light->name, "unique_id", node->id, "-", id, "command_topic",
				   describe_topic(node, TOPIC_COMMAND, id), "state_topic",
				   describe_topic(node, TOPIC_STATE, id), "brightness", true,
				   "supported_color_modes", mode_names[light->mode], "effect", true,
				   "effect_list", effects);

	document_set(&config, "availability",
		     json_pack("[{so}{so}]", "topic",
			       describe_topic(node, TOPIC_BRIDGE_AVAILABILITY, NULL), "topic",
			       describe_topic(node, TOPIC_AVAILABILITY, id)));
	document_set(&config, "availability_mode", json_string("all"));
	document_set(&config, "device",
		     json_pack("{s[s]ssssss}", "identifiers", node->id, "name", node->name, "model",
			       "ledd", "sw_version", CHIPCTL_VERSION));
	document_set(&config, "origin",
		     json_pack("{ssss}", "name", "ledd-mqtt", "sw_version", CHIPCTL_VERSION));
	if (light->mode == MODE_COLOR_TEMP)
		document_merge(&config, json_pack("{sbsisi}", "color_temp_kelvin", true,
						  "min_kelvin", (int)light->min_kelvin,
						  "max_kelvin", (int)light->max_kelvin));
	return config;
}

static json_t *describe_state(const struct bridged_light *light)
{
	const struct light_state *state = &light->state;
	/* Home Assistant ignores a brightness of 0. */
	const int brightness = (int)fmax(1, round(state->brightness * 255 / 100));
	json_t *message =
		json_pack("{sssiss?ss}", "state", state->is_on ? "ON" : "OFF", "brightness",
			  brightness, "effect", state->scene[0] ? state->scene : NULL, "color_mode",
			  mode_names[light->mode]);

	if (light->mode == MODE_RGB)
		document_set(&message, "color",
			     json_pack("{sisisi}", "r", (int)(state->rgb >> 16), "g",
				       (int)(state->rgb >> 8 & 0xff), "b",
				       (int)(state->rgb & 0xff)));
	if (light->mode == MODE_COLOR_TEMP)
		document_set(&message, "color_temp", json_integer(state->kelvin));
	return message;
}

static json_t *describe_availability(bool is_available)
{
	return json_string(is_available ? PAYLOAD_ONLINE : PAYLOAD_OFFLINE);
}

static void add(json_t **messages, struct topic topic, json_t *payload)
{
	document_set(messages, topic.text, payload);
}

json_t *entities_describe(const struct node *node, const struct lights *lights, bool has_ledd)
{
	json_t *messages = json_object();
	json_t *effects = describe_effects(lights);

	for (size_t i = 0; i < lights->count; i++) {
		const struct bridged_light *light = &lights->list[i];
		const char *id = light->object_id;

		add(&messages, topic_of(node, TOPIC_CONFIG, id),
		    describe_config(node, light, effects));
		add(&messages, topic_of(node, TOPIC_STATE, id), describe_state(light));
		add(&messages, topic_of(node, TOPIC_AVAILABILITY, id),
		    describe_availability(light->is_available));
	}
	/* Last, so that no light is available with an old state. */
	add(&messages, topic_of(node, TOPIC_BRIDGE_AVAILABILITY, NULL),
	    describe_availability(has_ledd));
	json_decref(effects);
	return messages;
}
