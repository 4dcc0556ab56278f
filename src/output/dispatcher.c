#include "output/dispatcher.h"

#include <stdlib.h>

void dispatcher_detach_all(struct dispatcher *dispatcher)
{
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		bus_queue_free(dispatcher->queues[i]);
	for (size_t i = 0; i < dispatcher->outputs->config->device_count; i++)
		outputs_at(dispatcher->outputs, i)->slot = NULL;
	free(dispatcher->queues);
	*dispatcher = (struct dispatcher){.host = dispatcher->host, .outputs = dispatcher->outputs};
}

static struct bus_queue *queue_for(struct dispatcher *dispatcher, const char *bus)
{
	const size_t count = dispatcher->queue_count;

	for (size_t i = 0; i < count; i++)
		if (chipctl_same_bus(bus_queue_name(dispatcher->queues[i]), bus))
			return dispatcher->queues[i];

	struct bus_queue **queues =
		reallocarray(dispatcher->queues, count + 1, sizeof(struct bus_queue *));

	if (!queues)
		return NULL;
	dispatcher->queues = queues;
	queues[count] = bus_queue_new(dispatcher->host, bus);
	dispatcher->queue_count += queues[count] != NULL;
	return queues[count];
}

int dispatcher_attach(struct dispatcher *dispatcher, size_t device, uint64_t health_interval,
		      struct error *error)
{
	struct chipctl_device *handle = dispatcher->outputs->config->devices[device].handle;
	struct output *output = outputs_at(dispatcher->outputs, device);

	if (output->slot) {
		slot_reconfigure(output->slot, handle, health_interval);
		return 0;
	}

	struct bus_queue *queue = queue_for(dispatcher, setting_value(handle, "bus").text);

	if (queue)
		output->slot = slot_new(queue, handle, health_interval, &output->report.draw);
	return output->slot ? 0 : out_of_memory(error);
}

/* A latch group gets its pictures together, once none of it has one under way. */
static void post_group(struct outputs *outputs, size_t first)
{
	const struct device *devices = outputs->config->devices;
	const struct picture *pictures[MAX_DEVICES];
	struct slot *slots[MAX_DEVICES];
	size_t member = first;
	size_t count = 0;

	do {
		const struct output *output = outputs_at(outputs, member);

		if (output->report.revision != output->posted_revision)
			return;
	} while ((member = devices[member].next_in_group));

	member = first;
	do {
		slots[count] = outputs_at(outputs, member)->slot;
		pictures[count] = outputs_release(outputs, member);
		count += slots[count] && pictures[count];
	} while ((member = devices[member].next_in_group));
	slots_post(slots, pictures, count);
}

void dispatcher_post(struct dispatcher *dispatcher)
{
	const struct config *config = dispatcher->outputs->config;

	for (size_t i = 0; i < config->device_count; i++)
		if (config->devices[i].latch_group == i)
			post_group(dispatcher->outputs, i);
}

bool dispatcher_collect(struct dispatcher *dispatcher, size_t device, struct report *report,
			uint64_t now)
{
	struct chipctl_device *handle = dispatcher->outputs->config->devices[device].handle;
	struct output *output = outputs_at(dispatcher->outputs, device);
	uint64_t busy = 0;

	if (!output->slot || !slot_collect(output->slot, handle, report, &busy))
		return false;
	rate_add(&output->busy, (double)busy, now);
	return true;
}

bool dispatcher_collect_retired(struct dispatcher *dispatcher)
{
	struct outputs *outputs = dispatcher->outputs;
	const uint64_t stuck_before = outputs->retiring.stuck;

	if (!outputs->retiring.any)
		return false;
	outputs->retiring = (struct retiring_draw){0};
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		bus_queue_count_retiring(dispatcher->queues[i], &outputs->retiring);
	return outputs->retiring.stuck != stuck_before && outputs->config->budget_ua;
}

void dispatcher_stop(struct dispatcher *dispatcher)
{
	for (size_t i = 0; i < dispatcher->outputs->config->device_count; i++) {
		struct output *output = outputs_at(dispatcher->outputs, i);

		if (output->slot)
			slot_keep_flags(output->slot, output->unreported_flags);
		output->slot = NULL;
	}
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		bus_queue_stop(dispatcher->queues[i]);
}
