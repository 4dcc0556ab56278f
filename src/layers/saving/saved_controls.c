#include "layers/saving/saved_controls.h"

#include <stdlib.h>
#include <string.h>

#include "util/channels.h"
#include "util/text.h"

static int compare_serials(const void *first, const void *second)
{
	const uint64_t a = *(const uint64_t *)first;
	const uint64_t b = *(const uint64_t *)second;

	return (a > b) - (a < b);
}

struct switch_order switch_order_find(const struct stack *stack)
{
	uint64_t *serials = calloc(2 * stack->canvas.channels + 1, sizeof(*serials));
	size_t count = 0;
	size_t distinct = 0;

	for (size_t i = 0; serials && i < stack->canvas.channels; i++) {
		if (stack->controls.channels[i].off)
			serials[count++] = stack->controls.channels[i].off;
		if (stack->controls.channels[i].all_off)
			serials[count++] = stack->controls.channels[i].all_off;
	}
	if (count)
		qsort(serials, count, sizeof(*serials), compare_serials);
	for (size_t i = 0; i < count; i++)
		if (i == 0 || serials[i] != serials[i - 1])
			serials[distinct++] = serials[i];
	return (struct switch_order){serials, distinct};
}

json_int_t switch_order_rank(const struct switch_order *order, uint64_t serial)
{
	size_t low = 0;

	for (size_t high = order->count; low < high;) {
		const size_t middle = (low + high) / 2;

		if (order->serials[middle] <= serial)
			low = middle + 1;
		else
			high = middle;
	}
	return (json_int_t)low;
}

static const char *label_of(const struct config *config, size_t device)
{
	return chipctl_label(config->devices[device].handle);
}

json_t *saved_channels_pack(const struct config *config, const bool *marks)
{
	json_t *channels = json_object();

	for (size_t device = 0; device < config->device_count; device++) {
		uint64_t bits = 0;

		for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
			bits |= marks[first_channel(device) + i] ? channel_bit(i) : 0;
		if (bits)
			document_set(&channels, label_of(config, device),
				     json_integer((json_int_t)bits));
	}
	return channels;
}

void saved_channels_mark(const struct config *config, const json_t *channels, bool *marks)
{
	for (size_t device = 0; device < config->device_count; device++) {
		const json_int_t bits =
			json_integer_value(json_object_get(channels, label_of(config, device)));

		for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
			marks[first_channel(device) + i] = (uint64_t)bits & channel_bit(i);
	}
}

static bool are_alike(const struct control *a, const struct control *b)
{
	return a->off == b->off && a->all_off == b->all_off && a->hidden_at == b->hidden_at &&
	       a->dimmer == b->dimmer && a->last_lit == b->last_lit &&
	       a->configured == b->configured;
}

static json_t *pack_run(const struct stack *stack, const struct switch_order *order, size_t first,
			size_t count)
{
	const struct control *control = &stack->controls.channels[first];
	json_t *run = json_object();

	document_set(&run, "device",
		     json_string(label_of(stack->config, device_of_channel(first))));
	document_set(&run, "first", json_integer((json_int_t)(first % CHIPCTL_MAX_CHANNELS) + 1));
	document_set(&run, "count", json_integer((json_int_t)count));
	document_set(&run, "off", json_integer(switch_order_rank(order, control->off)));
	document_set(&run, "all_off", json_integer(switch_order_rank(order, control->all_off)));
	document_set(&run, "hidden_at", json_integer((json_int_t)control->hidden_at));
	document_set(&run, "dimmer", json_integer(control->dimmer));
	document_set(&run, "last_lit", json_integer(control->last_lit));
	document_set(&run, "configured", json_integer(control->configured));
	return run;
}

void saved_controls_pack(json_t **saved, const struct stack *stack,
			 const struct switch_order *order)
{
	const struct control *controls = stack->controls.channels;
	json_t *runs = json_array();
	json_t *colors = json_object();

	for (size_t first = 0, end = 0; first < stack->canvas.channels; first = end) {
		const struct control untouched = control_at(controls[first].configured);

		for (end = first + 1;
		     end % CHIPCTL_MAX_CHANNELS && are_alike(&controls[end], &controls[first]);)
			end++;
		if (!are_alike(&controls[first], &untouched))
			document_append(&runs, pack_run(stack, order, first, end - first));
	}
	for (size_t i = 0; i < stack->config->light_count; i++)
		if (stack->controls.colors[i][0])
			document_set(&colors, stack->config->lights[i].name,
				     json_string(stack->controls.colors[i]));
	document_set(saved, "channels", runs);
	document_set(saved, "colors", colors);
}

/* Returns the member, or 0 if it is no whole number from 0 to `most`. */
static uint32_t number_in(const json_t *object, const char *key, uint32_t most)
{
	const json_int_t number = json_integer_value(json_object_get(object, key));

	return number >= 0 && number <= most ? (uint32_t)number : 0;
}

static void restore_run(struct stack *stack, const json_t *run)
{
	const char *label = json_string_value(json_object_get(run, "device"));
	const uint32_t first = number_in(run, "first", CHIPCTL_MAX_CHANNELS);
	const uint32_t count = number_in(run, "count", CHIPCTL_MAX_CHANNELS + 1 - first);
	const struct control old = {
		.off = number_in(run, "off", UINT32_MAX),
		.all_off = number_in(run, "all_off", UINT32_MAX),
		.hidden_at = (uint64_t)json_integer_value(json_object_get(run, "hidden_at")),
		.dimmer = (uint16_t)number_in(run, "dimmer", FULL_LEVEL),
		.last_lit = (uint16_t)number_in(run, "last_lit", FULL_LEVEL),
		.configured = (uint16_t)number_in(run, "configured", FULL_LEVEL),
	};

	if (!label || !first || !old.last_lit)
		return;
	for (size_t device = 0; device < stack->config->device_count; device++)
		for (uint32_t i = 0;
		     i < count && strcmp(label_of(stack->config, device), label) == 0; i++)
			controls_restore(&stack->controls, first_channel(device) + first - 1 + i,
					 &old);
	if (stack->last_serial < old.off + old.all_off)
		stack->last_serial = old.off + old.all_off;
}

void saved_controls_restore(struct stack *stack, const json_t *saved)
{
	const json_t *runs = json_object_get(saved, "channels");
	const char *name = NULL;
	json_t *color = NULL;

	for (size_t i = 0; i < json_array_size(runs); i++)
		restore_run(stack, json_array_get(runs, i));
	json_object_foreach(json_object_get(saved, "colors"), name, color)
	{
		const int light = devices_find_light(stack->config, name);

		if (light >= 0 && json_is_string(color))
			text_copy(stack->controls.colors[light], CHIPCTL_COLOR_SIZE,
				  json_string_value(color));
	}
}
