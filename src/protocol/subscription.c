#include "protocol/subscription.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/describe.h"

static int compare_layers(const void *first, const void *second)
{
	const struct layer *a = *(const struct layer *const *)first;
	const struct layer *b = *(const struct layer *const *)second;
	const int by_name = strcmp(a->name, b->name);

	return by_name ? by_name : layer_is_above(a, b) ? -1 : 1;
}

/* By name, since each new value brings a layer to the top of its priority. */
static json_t *list_layers(struct show *show, uint64_t now)
{
	const struct layer **sorted = calloc(show->stack.count + 1, sizeof(const struct layer *));
	size_t count = 0;

	(void)now;
	if (!sorted)
		return NULL;
	for (size_t i = 0; i < show->stack.count; i++)
		if (!stack_at(&show->stack, i)->fade.ending)
			sorted[count++] = stack_at(&show->stack, i);
	qsort(sorted, count, sizeof(const struct layer *), compare_layers);

	json_t *layers = json_array();

	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = sorted[i];
		const char *target = layer->params.target ? layer->params.target : "all";
		json_t *entry = json_object();

		document_set(&entry, "name", json_string(layer->name));
		document_set(&entry, "scene",
			     layer->source.scene[0] ? json_string(layer->source.scene)
						    : json_null());
		document_set(&entry, "target", describe_text(target));
		document_set(&entry, "priority", json_integer(layer->priority));
		document_set(&entry, "whole", json_boolean(!layer->trimmed));
		document_append(&layers, entry);
	}
	free(sorted);
	return layers;
}

/* A colour that follows a value is left out, or each value would be an update. */
static json_t *list_lights(struct show *show, uint64_t now)
{
	return describe_light_states(show, false, now);
}

static json_t *list_devices(struct show *show, uint64_t now)
{
	json_t *devices = json_array();

	(void)now;
	for (size_t i = 0; i < show->config->device_count; i++) {
		const struct report *report = &outputs_at(&show->outputs, i)->report;

		document_append(&devices,
				json_pack("{sssbss?}", "name",
					  device_title(&show->config->devices[i]), "ok",
					  !report->failing && !(report->flags & CHIPCTL_FAULTS),
					  "error", report->failing ? report->error.text : NULL));
	}
	return devices;
}

static json_t *tell_brightness(struct show *show, uint64_t now)
{
	(void)now;
	return describe_percent(show->brightness);
}

static json_t *tell_config(struct show *show, uint64_t now)
{
	(void)now;
	return describe_text(show->config->path);
}

static const struct topic {
	const char *name;
	json_t *(*describe)(struct show *show, uint64_t now);
} topics[] = {
	{"config", tell_config},   {"layers", list_layers},	    {"lights", list_lights},
	{"devices", list_devices}, {"brightness", tell_brightness}, {0},
};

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
		       uint64_t reloads, uint64_t now, json_t **update)
{
	if (!subscription->topics || subscription->as_of == changes)
		return false;
	subscription->as_of = changes;

	json_t *state = json_pack("{sI}", "reloads", (json_int_t)reloads);

	for (unsigned i = 0; topics[i].name; i++)
		if (subscription->topics & 1U << i)
			document_set(&state, topics[i].name, topics[i].describe(show, now));

	const bool is_new = !json_equal(state, subscription->last);

	json_decref(subscription->last);
	subscription->last = state;
	if (is_new)
		*update = json_incref(state);
	return is_new;
}
