#include "output/dispatcher.h"

#include <stdlib.h>
#include <string.h>

void dispatcher_detach_all(struct dispatcher *dispatcher)
{
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		bus_queue_free(dispatcher->queues[i]);
	free(dispatcher->queues);
	*dispatcher = (struct dispatcher){.host = dispatcher->host, .outputs = dispatcher->outputs};
}

struct bus_queue *dispatcher_queue(const struct dispatcher *dispatcher, size_t index)
{
	return index < dispatcher->queue_count ? dispatcher->queues[index] : NULL;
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
	struct slot **slot = &dispatcher->slots[device];

	if (*slot) {
		slot_reconfigure(*slot, handle, health_interval);
		return 0;
	}

	struct bus_queue *queue = queue_for(dispatcher, chipctl_bus(handle));
	struct output *output = outputs_at(dispatcher->outputs, device);

	*slot = queue ? slot_new(queue, handle, health_interval, &output->report.draw) : NULL;
	return *slot ? 0 : out_of_memory(error);
}

void dispatcher_supervise(struct dispatcher *dispatcher, uint64_t health_interval)
{
	for (size_t i = 0; i < dispatcher->outputs->config->device_count; i++)
		if (dispatcher->slots[i])
			slot_supervise(dispatcher->slots[i], health_interval);
}

void dispatcher_remap(struct dispatcher *dispatcher, const int *map, size_t old_count)
{
	struct slot *moved[MAX_DEVICES] = {NULL};

	for (size_t i = 0; i < old_count; i++) {
		if (map[i] != NO_DEVICE)
			moved[map[i]] = dispatcher->slots[i];
		else if (dispatcher->slots[i])
			slot_retire(dispatcher->slots[i], dispatcher->outputs->removed_draw[i]);
		dispatcher->is_retiring |= map[i] == NO_DEVICE;
	}
	memcpy(dispatcher->slots, moved, sizeof(moved));
}

/* A latch group gets its pictures together, once none of it has one under way. */
static void post_group(struct dispatcher *dispatcher, size_t first)
{
	const struct device *devices = dispatcher->outputs->config->devices;
	const struct picture *pictures[MAX_DEVICES];
	struct slot *slots[MAX_DEVICES];
	size_t member = first;
	size_t count = 0;

	do {
		const struct output *output = outputs_at(dispatcher->outputs, member);

		if (output->report.revision != output->posted_revision)
			return;
	} while ((member = devices[member].next_in_group));

	member = first;
	do {
		slots[count] = dispatcher->slots[member];
		pictures[count] = outputs_release(dispatcher->outputs, member);
		count += slots[count] && pictures[count];
	} while ((member = devices[member].next_in_group));
	slots_post(slots, pictures, count);
}

void dispatcher_post(struct dispatcher *dispatcher)
{
	const struct config *config = dispatcher->outputs->config;

	for (size_t i = 0; i < config->device_count; i++)
		if (config->devices[i].latch_group == i)
			post_group(dispatcher, i);
}

bool dispatcher_collect(struct dispatcher *dispatcher, size_t device, struct report *report,
			uint64_t now)
{
	struct chipctl_device *handle = dispatcher->outputs->config->devices[device].handle;
	uint64_t busy = 0;

	if (!dispatcher->slots[device] ||
	    !slot_collect(dispatcher->slots[device], handle, report, &busy))
		return false;
	rate_add(&outputs_at(dispatcher->outputs, device)->busy, (double)busy, now);
	return true;
}

bool dispatcher_collect_retired(struct dispatcher *dispatcher)
{
	struct outputs *outputs = dispatcher->outputs;
	const uint64_t stuck_before = outputs->retiring.stuck;

	if (!dispatcher->is_retiring)
		return false;
	dispatcher->is_retiring = false;
	outputs->retiring = (struct retiring_draw){0};
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		dispatcher->is_retiring |=
			bus_queue_count_retiring(dispatcher->queues[i], &outputs->retiring);
	return outputs->retiring.stuck != stuck_before && outputs->config->budget_ua;
}

void dispatcher_stop(struct dispatcher *dispatcher)
{
	for (size_t i = 0; i < MAX_DEVICES; i++)
		if (dispatcher->slots[i])
			slot_keep_flags(dispatcher->slots[i],
					outputs_take_flags(dispatcher->outputs, i));
	memset(dispatcher->slots, 0, sizeof(dispatcher->slots));
	for (size_t i = 0; i < dispatcher->queue_count; i++)
		bus_queue_stop(dispatcher->queues[i]);
}
