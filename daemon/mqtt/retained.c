#include "daemon/mqtt/retained.h"

#include <math.h>

static const char *const mode_names[] = {
	[MODE_BRIGHTNESS] = "brightness",
	[MODE_COLOR_TEMP] = "color_temp",
	[MODE_RGB] = "rgb",
	[MODE_RGBW] = "rgbw",
};

static void announce_light(json_t **config, const struct entities *entities,
			   const struct entity *light)
{
	json_t *modes = json_pack("[s]", mode_names[light->mode]);

	if (entity_has_colors(light))
		document_append(&modes, json_string(mode_names[MODE_COLOR_TEMP]));
	document_set(config, "schema", json_string("json"));
	document_set(config, "brightness", json_true());
	document_set(config, "supported_color_modes", modes);
	document_set(config, "effect", json_true());
	document_set(config, "effect_list", entities_list_effects(entities));
	if (light->mode == MODE_BRIGHTNESS)
		return;
	document_set(config, "color_temp_kelvin", json_true());
	document_set(config, "min_kelvin", json_integer(light->min_kelvin));
	document_set(config, "max_kelvin", json_integer(light->max_kelvin));
}

static void announce_master(json_t **config)
{
	document_set(config, "name", json_string("Master brightness"));
	document_set(config, "min", json_integer(0));
	document_set(config, "max", json_integer(100));
	document_set(config, "mode", json_string("slider"));
	document_set(config, "unit_of_measurement", json_string("%"));
}

static json_t *describe_node(const struct node *node)
{
	json_t *device = json_object();

	document_set(&device, "identifiers", json_pack("[s]", node->id));
	document_set(&device, "name", json_string(node->name));
	document_set(&device, "model", json_string("ledd"));
	document_set(&device, "sw_version", json_string(CHIPCTL_VERSION));
	return device;
}

static json_t *describe_config(const struct node *node, const struct entities *entities,
			       const struct entity *entity)
{
	const char *id = entity->object_id;
	json_t *config = json_object();

	document_set(&config, "name", json_string(entity->name));
	document_set(&config, "unique_id", json_sprintf("%s-%s", node->id, id));
	document_set(&config, "command_topic", json_string(topic_of(node, TOPIC_COMMAND, id).text));
	document_set(&config, "state_topic", json_string(topic_of(node, TOPIC_STATE, id).text));
	document_set(&config, "availability",
		     json_pack("[{ss}{ss}]", "topic",
			       topic_of(node, TOPIC_BRIDGE_AVAILABILITY, NULL).text, "topic",
			       topic_of(node, TOPIC_AVAILABILITY, id).text));
	document_set(&config, "availability_mode", json_string("all"));
	document_set(&config, "device", describe_node(node));
	document_set(&config, "origin",
		     json_pack("{ssss}", "name", "ledd-mqtt", "sw_version", CHIPCTL_VERSION));
	if (entity->kind == ENTITY_LIGHT)
		announce_light(&config, entities, entity);
	if (entity->kind == ENTITY_MASTER)
		announce_master(&config);
	return config;
}

static json_t *describe_color(const struct entity *light)
{
	static const char *const parts[] = {"r", "g", "b", "w"};
	json_t *color = json_object();

	for (unsigned i = 0; i < (light->mode == MODE_RGBW ? 4 : 3); i++)
		document_set(&color, parts[i],
			     json_integer(light->state.color >> (24 - 8 * i) & 0xff));
	return color;
}

static json_t *describe_switch(const struct entity *entity)
{
	return json_string(entity->state.is_on ? "ON" : "OFF");
}

static json_t *describe_light(const struct entity *light)
{
	const struct entity_state *state = &light->state;
	json_t *message = json_object();

	document_set(&message, "state", describe_switch(light));
	/* Home Assistant ignores a brightness of 0. */
	document_set(&message, "brightness",
		     json_integer(lround(fmax(1, state->brightness * 255 / 100))));
	document_set(&message, "effect", json_string(state->scene[0] ? state->scene : EFFECT_OFF));
	document_set(&message, "color_mode",
		     json_string(mode_names[state->kelvin ? MODE_COLOR_TEMP : light->mode]));
	if (state->kelvin)
		document_set(&message, "color_temp", json_integer(state->kelvin));
	else if (entity_has_colors(light))
		document_set(&message, "color", describe_color(light));
	return message;
}

static json_t *describe_state(const struct entity *entity)
{
	if (entity->kind == ENTITY_MASTER)
		return json_sprintf("%g", entity->state.brightness);
	return entity->kind == ENTITY_LIGHT ? describe_light(entity) : describe_switch(entity);
}

static json_t *describe_availability(bool is_available)
{
	return json_string(is_available ? PAYLOAD_ONLINE : PAYLOAD_OFFLINE);
}

json_t *retained_describe(const struct node *node, const struct entities *entities, bool has_ledd)
{
	json_t *messages = json_object();

	for (size_t i = 0; i < entities->count; i++) {
		const struct entity *entity = &entities->list[i];
		const char *id = entity->object_id;

		document_set(&messages, topic_of(node, TOPIC_CONFIG, id).text,
			     describe_config(node, entities, entity));
		document_set(&messages, topic_of(node, TOPIC_STATE, id).text,
			     describe_state(entity));
		document_set(&messages, topic_of(node, TOPIC_AVAILABILITY, id).text,
			     describe_availability(entity->is_available));
	}
	/* Last, so that no entity is available with an old state. */
	document_set(&messages, topic_of(node, TOPIC_BRIDGE_AVAILABILITY, NULL).text,
		     describe_availability(has_ledd));
	return messages;
}
