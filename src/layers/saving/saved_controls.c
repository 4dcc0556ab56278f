#include "layers/saving/saved_controls.h"

#include <string.h>

#include "util/text.h"

json_t *saved_rank(const struct stack *stack, uint64_t serial)
{
	const struct control *controls = stack->controls.channels;
	json_int_t rank = 0;

	for (size_t i = 0; serial && controls && i < stack->canvas.channels; i++) {
		rank += controls[i].off && controls[i].off <= serial;
		rank += controls[i].all_off && controls[i].all_off <= serial;
	}
	return json_integer(rank);
}

int saved_find_device(const struct config *config, const json_t *label)
{
	for (size_t i = 0; json_is_string(label) && i < config->device_count; i++)
		if (strcmp(chipctl_label(config->devices[i].handle), json_string_value(label)) == 0)
			return (int)i;
	return NO_DEVICE;
}

static json_t *pack_control(const struct stack *stack, const struct control *control)
{
	json_t *entry = json_object();

	document_set(&entry, "off", saved_rank(stack, control->off));
	document_set(&entry, "all_off", saved_rank(stack, control->all_off));
	document_set(&entry, "hidden_at", json_integer((json_int_t)control->hidden_at));
	document_set(&entry, "dimmer", json_integer(control->dimmer));
	document_set(&entry, "last_lit", json_integer(control->last_lit));
	document_set(&entry, "configured", json_integer(control->configured));
	return entry;
}

/* Lists each run of a device's channels that are set alike. */
static json_t *pack_runs(const struct stack *stack)
{
	const struct control *controls = stack->controls.channels;
	json_t *runs = json_array();

	for (size_t first = 0, end = 0; controls && first < stack->canvas.channels; first = end) {
		const struct device *device = &stack->config->devices[device_of_channel(first)];
		const struct control unset = control_at(controls[first].configured);

		end = first + 1;
		while (pin_of_channel(end) && control_is_like(&controls[end], &controls[first]))
			end++;
		if (control_is_like(&controls[first], &unset))
			continue;

		json_t *run = pack_control(stack, &controls[first]);

		document_set(&run, "device", json_string(chipctl_label(device->handle)));
		document_set(&run, "first", json_integer(pin_of_channel(first) + 1));
		document_set(&run, "count", json_integer((json_int_t)(end - first)));
		document_append(&runs, run);
	}
	return runs;
}

void saved_controls_pack(json_t **saved, const struct stack *stack)
{
	const struct controls *controls = &stack->controls;
	json_t *wholes = json_object();
	json_t *colors = json_object();

	for (size_t i = 0; i < stack->config->light_count; i++) {
		const struct light *light = &stack->config->lights[i];
		const struct control whole = controls_of_light(controls, light);

		if (whole.off || whole.all_off || whole.dimmer != whole.configured)
			document_set(&wholes, light->name, pack_control(stack, &whole));
		if (controls->colors[i][0])
			document_set(&colors, light->name, json_string(controls->colors[i]));
	}
	document_set(saved, "channels", pack_runs(stack));
	document_set(saved, "whole_lights", wholes);
	document_set(saved, "colors", colors);
}

/* Returns the member, or 0 if it is no whole number from 0 to `most`. */
static uint32_t number_in(const json_t *object, const char *key, uint32_t most)
{
	const json_int_t number = json_integer_value(json_object_get(object, key));

	return number >= 0 && number <= most ? (uint32_t)number : 0;
}

/* Returns false if the entry is damaged, or there is no memory for the controls. */
static bool unpack_control(struct stack *stack, const json_t *entry, struct control *control)
{
	*control = (struct control){
		.off = number_in(entry, "off", UINT32_MAX),
		.all_off = number_in(entry, "all_off", UINT32_MAX),
		.hidden_at = (uint64_t)json_integer_value(json_object_get(entry, "hidden_at")),
		.dimmer = (uint16_t)number_in(entry, "dimmer", FULL_LEVEL),
		.last_lit = (uint16_t)number_in(entry, "last_lit", FULL_LEVEL),
		.configured = (uint16_t)number_in(entry, "configured", FULL_LEVEL),
	};
	if (stack->last_serial < control->off + control->all_off)
		stack->last_serial = control->off + control->all_off;
	return control->last_lit && controls_prepare(&stack->controls) == 0;
}

static void restore_run(struct stack *stack, const json_t *run)
{
	const int device = saved_find_device(stack->config, json_object_get(run, "device"));
	const uint32_t first = number_in(run, "first", CHIPCTL_MAX_CHANNELS);
	const uint32_t count = number_in(run, "count", CHIPCTL_MAX_CHANNELS + 1 - first);
	struct control old;

	if (device == NO_DEVICE || !first || !unpack_control(stack, run, &old))
		return;
	for (uint32_t i = 0; i < count; i++)
		controls_restore(&stack->controls, first_channel((size_t)device) + first - 1 + i,
				 &old);
}

void saved_controls_restore(struct stack *stack, const json_t *saved)
{
	const char *name = NULL;
	const json_t *value = NULL;
	struct control whole;

	for_each_at (run, saved, "channels")
		restore_run(stack, run);
	json_object_foreach(json_object_get(saved, "whole_lights"), name, value)
	{
		const int light = devices_find_light(stack->config, name);

		if (light >= 0 && unpack_control(stack, value, &whole))
			controls_restore_light(&stack->controls, &stack->config->lights[light],
					       &whole);
	}
	json_object_foreach(json_object_get(saved, "colors"), name, value)
	{
		const int light = devices_find_light(stack->config, name);

		if (light >= 0 && json_is_string(value))
			text_copy(stack->controls.colors[light], CHIPCTL_COLOR_SIZE,
				  json_string_value(value));
	}
}
