/* Which layers there are, in what order, and what replaces what. */
#include <stdlib.h>
#include <string.h>

#include "layers/show.h"
#include "util/clock.h"
#include "util/text.h"

#define SMALL_LAYER_BYTES 16384

static const bool *marks_of(struct show *show, const struct layer *layer)
{
	memset(show->marks, 0, show_channels(show));
	layer_mark(layer, show->marks);
	return show->marks;
}

void stack_touch(struct show *show, const struct target *target)
{
	for (size_t i = 0; i < target->count; i++)
		for (unsigned part = 0; part < 4; part++)
			if (target->pixels[i].channel[part] != NO_CHANNEL)
				show->touched[device_of_channel(target->pixels[i].channel[part])] =
					true;
}

static void count_change(struct show *show, const struct layer *layer)
{
	show->layer_changes++;
	show->lasting_changes += layer->kind != LAYER_FRAMES;
}

static void touch(struct show *show, const struct layer *layer)
{
	stack_touch(show, &layer->target);
	count_change(show, layer);
}

static size_t index_of(const struct show *show, const struct layer *layer)
{
	size_t index = 0;

	while (index + 1 < show->layer_count && show->layers[index] != layer)
		index++;
	return index;
}

static void take_out(struct show *show, size_t index)
{
	count_change(show, show->layers[index]);
	show->layer_count--;
	memmove(&show->layers[index], &show->layers[index + 1],
		(show->layer_count - index) * sizeof(struct layer *));
}

static void remove_at(struct show *show, size_t index)
{
	struct layer *layer = show->layers[index];

	take_out(show, index);
	layer_free(layer);
}

/* It takes its pixels from its like, so their number is bounded by the channels. */
static bool is_plain_set(const struct layer *layer)
{
	return layer->unnamed && layer->end == NEVER;
}

static bool takes_pixels_from(const struct layer *layer, const struct layer *old)
{
	return is_plain_set(layer) && old->unnamed && old->priority == layer->priority &&
	       old->serial < layer->serial;
}

static bool replaces(const struct layer *layer, const struct layer *old)
{
	if (old->ending || layer->kind == LAYER_FRAMES)
		return false;
	/* What `then` plays has the age of the layer that it follows. */
	if (layer->serial == old->serial)
		return true;
	if (layer->priority == STARTUP_PRIORITY || old->priority == STARTUP_PRIORITY)
		return layer->priority == old->priority && !layer->parent && !old->parent;
	return !layer->unnamed && same_word(layer->name, old->name);
}

static int check_memory(const struct show *show, struct layer *const *layers, size_t count,
			struct error *error)
{
	size_t bytes = 0;

	for (size_t i = 0; i < count; i++)
		bytes += layer_bytes(layers[i]);
	for (size_t i = 0; i < show->layer_count; i++)
		bytes += show->layers[i]->bytes;
	/* A small one, such as a plain set, still finds room. */
	if (bytes <= (size_t)MAX_LAYER_MIB << 20 ||
	    (bytes <= (size_t)MAX_LAYER_MIB * 9 / 8 << 20 && count == 1 &&
	     layer_bytes(layers[0]) <= SMALL_LAYER_BYTES))
		return 0;
	return refuse(error, "the layers would take more than %d MiB; stop some first",
		      MAX_LAYER_MIB);
}

int stack_make_room(struct show *show, struct layer *const *layers, size_t count,
		    struct error *error)
{
	size_t counted = 0;
	size_t added = 0;

	for (size_t i = 0; i < count; i++)
		added += !is_plain_set(layers[i]);
	for (size_t i = 0; added && i < show->layer_count; i++) {
		bool stays = !show->layers[i]->ending && !is_plain_set(show->layers[i]);

		for (size_t j = 0; stays && j < count; j++)
			stays = !replaces(layers[j], show->layers[i]);
		counted += stays;
	}
	if (counted + added > MAX_LAYERS)
		return refuse(error, "there would be more than %d layers; stop some first",
			      MAX_LAYERS);
	if (check_memory(show, layers, count, error) < 0)
		return -EINVAL;
	if (show->layer_count + count <= show->layer_capacity)
		return 0;

	const size_t capacity = 2 * (show->layer_count + count);
	struct layer **grown = reallocarray(show->layers, capacity, sizeof(struct layer *));

	if (!grown)
		return out_of_memory(error);
	show->layers = grown;
	show->layer_capacity = capacity;
	return 0;
}

static bool is_above(const struct layer *a, const struct layer *b)
{
	return a->priority != b->priority ? a->priority > b->priority : a->serial > b->serial;
}

void stack_insert(struct show *show, struct layer *layer)
{
	size_t index = show->layer_count++;

	for (; index > 0 && is_above(show->layers[index - 1], layer); index--)
		show->layers[index] = show->layers[index - 1];
	show->layers[index] = layer;
	layer->bytes = layer_bytes(layer);
	touch(show, layer);
}

void stack_move(struct show *show, struct layer *layer, int priority)
{
	take_out(show, index_of(show, layer));
	layer->priority = priority;
	stack_insert(show, layer);
}

void stack_begin_fade(struct show *show, struct layer *layer, uint64_t now)
{
	size_t count = 0;

	if (!layer->params.fade)
		return;
	/* It starts from all that it covers, and from what it replaces further up. */
	for (size_t i = 0; i < show->layer_count; i++)
		if (!is_above(show->layers[i], layer) || replaces(layer, show->layers[i]))
			count = i + 1;
	memcpy(show->scratch, show->base, show_channels(show) * sizeof(*show->base));
	for (size_t i = 0; i < count; i++)
		layer_paint(show->layers[i], now, false, show->scratch);
	layer_fade_from(layer, show->scratch, layer->start);
}

static size_t count_ending(const struct show *show)
{
	size_t count = 0;

	for (size_t i = 0; i < show->layer_count; i++)
		count += show->layers[i]->ending;
	return count;
}

/* Leaves the layers beneath `index` where they are, so a walk from the top may call it. */
static void end_one(struct show *show, size_t index, bool may_fade, uint64_t now)
{
	struct layer *layer = show->layers[index];

	touch(show, layer);
	if (!may_fade || layer->ending || !layer->params.fade || count_ending(show) >= MAX_LAYERS) {
		remove_at(show, index);
		return;
	}
	layer_paint(layer, now, false, show->scratch);
	layer_fade_from(layer, show->scratch, now);
	layer->ending = true;
	layer->end = now + layer->params.fade;
}

static bool is_orphan(const struct show *show, const struct layer *layer)
{
	if (!layer->parent || layer->ending)
		return false;
	for (size_t i = 0; i < show->layer_count; i++)
		if (show->layers[i]->serial == layer->parent && !show->layers[i]->ending)
			return false;
	return true;
}

void stack_end_orphans(struct show *show, bool may_fade, uint64_t now)
{
	for (size_t i = show->layer_count; i-- > 0;) {
		if (!is_orphan(show, show->layers[i]))
			continue;
		end_one(show, i, may_fade, now);
		/* Its own companions may be anywhere. */
		i = show->layer_count;
	}
}

void stack_end(struct show *show, struct layer *layer, uint64_t now)
{
	end_one(show, index_of(show, layer), true, now);
	stack_end_orphans(show, true, now);
}

void stack_add(struct show *show, struct layer *layer, uint64_t now)
{
	const bool *taken = marks_of(show, layer);

	for (size_t i = show->layer_count; i-- > 0;) {
		struct layer *old = show->layers[i];
		const bool whole = replaces(layer, old);

		if (!whole && !takes_pixels_from(layer, old))
			continue;
		/* Only the pixels that nothing takes over fade back. */
		if (!layer_yield(old, taken))
			remove_at(show, i);
		else if (whole)
			end_one(show, i, true, now);
	}
	/* First, or a layer that follows another would adopt its companions. */
	stack_end_orphans(show, true, now);
	stack_insert(show, layer);
}

void stack_stop(struct show *show, const char *name, uint64_t now)
{
	for (size_t i = show->layer_count; i-- > 0;) {
		const struct layer *layer = show->layers[i];

		if (!layer->ending &&
		    (name ? same_word(layer->name, name) : layer->priority != STARTUP_PRIORITY))
			end_one(show, i, true, now);
	}
	stack_end_orphans(show, true, now);
}

void stack_clear(struct show *show, int device)
{
	for (size_t channel = 0; channel < show_channels(show); channel++) {
		const size_t owner = device_of_channel(channel);

		show->marks[channel] = device == NO_DEVICE || owner == (size_t)device;
		show->touched[owner] |= show->marks[channel];
	}
	for (size_t i = show->layer_count; i-- > 0;) {
		count_change(show, show->layers[i]);
		if (!layer_yield(show->layers[i], show->marks))
			remove_at(show, i);
	}
	stack_end_orphans(show, false, 0);
}
