#include "protocol/subscription.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/describe.h"

static const char *const topics[] = {"config", "layers", "lights", "devices", "brightness", NULL};

/* A bit for each of `topics`. */
enum topic {
	TOPIC_CONFIG = 1,
	TOPIC_LAYERS = 2,
	TOPIC_LIGHTS = 4,
	TOPIC_DEVICES = 8,
	TOPIC_BRIGHTNESS = 16,
};

static int compare_layers(const void *first, const void *second)
{
	const struct layer *a = *(const struct layer *const *)first;
	const struct layer *b = *(const struct layer *const *)second;
	const int by_name = strcmp(a->name, b->name);

	return by_name ? by_name : layer_is_above(b, a) - layer_is_above(a, b);
}

/* By name, since each new value brings a layer to the top of its priority. */
static json_t *list_layers(const struct stack *stack)
{
	const struct layer **sorted = calloc(stack->count + 1, sizeof(const struct layer *));
	size_t count = 0;

	if (!sorted)
		return NULL;
	for_each_layer (layer, stack)
		if (!layer->fade.ending)
			sorted[count++] = layer;
	qsort(sorted, count, sizeof(const struct layer *), compare_layers);

	json_t *layers = json_array();

	for (size_t i = 0; i < count; i++) {
		json_t *entry = describe_request(sorted[i]);

		document_set(&entry, "whole", json_boolean(!sorted[i]->trimmed));
		document_append(&layers, entry);
	}
	free(sorted);
	return layers;
}

static json_t *list_devices(const struct show *show)
{
	json_t *devices = json_array();

	for (size_t i = 0; i < show->config->device_count; i++)
		document_append(
			&devices,
			describe_health(show, i, outputs_at(&show->outputs, i)->report.flags));
	return devices;
}

int subscription_request(struct request *request)
{
	unsigned chosen = request->arguments.name_count ? 0 : ~0U;

	for (size_t i = 0; i < request->arguments.name_count; i++) {
		const int topic = parse_row_name("topic", request->arguments.names[i].text, topics,
						 sizeof(*topics), request->error);

		if (topic < 0)
			return topic;
		chosen |= 1U << topic;
	}
	request->answer->topics = chosen;
	return 0;
}

void subscription_set(struct subscription *subscription, unsigned chosen)
{
	json_decref(subscription->last);
	*subscription = (struct subscription){.topics = chosen, .as_of = UINT64_MAX};
}

bool subscription_next(struct subscription *subscription, struct show *show, uint64_t changes,
		       uint64_t reloads, uint64_t now)
{
	if (!subscription->topics || subscription->as_of == changes)
		return false;
	subscription->as_of = changes;

	json_t *state = json_pack("{sI}", "reloads", (json_int_t)reloads);

	if (subscription->topics & TOPIC_CONFIG)
		document_set(&state, "config", describe_text(show->config->path));
	if (subscription->topics & TOPIC_LAYERS)
		document_set(&state, "layers", list_layers(&show->stack));
	/* A colour that follows a value is left out, or each value would be an update. */
	if (subscription->topics & TOPIC_LIGHTS)
		document_set(&state, "lights", describe_light_states(show, false, now));
	if (subscription->topics & TOPIC_DEVICES)
		document_set(&state, "devices", list_devices(show));
	if (subscription->topics & TOPIC_BRIGHTNESS)
		document_set(&state, "brightness", describe_percent(show->brightness));

	const bool is_new = !json_equal(state, subscription->last);

	json_decref(subscription->last);
	subscription->last = state;
	return is_new;
}
