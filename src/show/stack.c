/* Which layers there are, in what order, and what replaces what. */
#include <stdlib.h>
#include <string.h>

#include "show/show.h"
#include "util/clock.h"
#include "util/text.h"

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

static void touch(struct show *show, const struct layer *layer)
{
	stack_touch(show, &layer->target);
	show->layer_changes++;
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
	show->layer_count--;
	memmove(&show->layers[index], &show->layers[index + 1],
		(show->layer_count - index) * sizeof(struct layer *));
	show->layer_changes++;
}

static void remove_at(struct show *show, size_t index)
{
	layer_free(show->layers[index]);
	take_out(show, index);
}

static bool is_unnamed_manual(const struct layer *layer)
{
	return layer->kind == LAYER_MANUAL && !layer->look.given[KEY_LAYER];
}

/* It takes its pixels from its like, so there can never be more of them than channels. */
static bool is_plain_set(const struct layer *layer)
{
	return is_unnamed_manual(layer) && layer->end == NEVER;
}

static bool replaces_by_name(const struct layer *layer, const struct layer *old)
{
	return !old->ending && !is_unnamed_manual(layer) && layer->kind != LAYER_FRAMES &&
	       layer->priority != STARTUP_PRIORITY && same_word(layer->name, old->name);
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
			stays = !replaces_by_name(layers[j], show->layers[i]);
		counted += stays;
	}
	if (counted + added > MOST_LAYERS)
		return refuse(error, "there would be more than %d layers; stop some first",
			      MOST_LAYERS);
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
	return a->priority != b->priority ? a->priority > b->priority : a->age > b->age;
}

void stack_insert(struct show *show, struct layer *layer)
{
	size_t index = show->layer_count++;

	for (; index > 0 && is_above(show->layers[index - 1], layer); index--)
		show->layers[index] = show->layers[index - 1];
	show->layers[index] = layer;
	touch(show, layer);
}

void stack_move(struct show *show, struct layer *layer, int priority)
{
	take_out(show, index_of(show, layer));
	layer->priority = priority;
	stack_insert(show, layer);
}

/* The picture of `top` and all beneath it. */
static const uint16_t *paint_up_to(struct show *show, const struct layer *top, uint64_t now)
{
	memcpy(show->scratch, show->base, show_channels(show) * sizeof(*show->base));
	for (size_t i = 0; i < show->layer_count && !is_above(show->layers[i], top); i++)
		layer_paint(show->layers[i], now, false, show->scratch);
	return show->scratch;
}

static size_t count_ending(const struct show *show)
{
	size_t count = 0;

	for (size_t i = 0; i < show->layer_count; i++)
		count += show->layers[i]->ending;
	return count;
}

static void end_one(struct show *show, size_t index, uint64_t now)
{
	struct layer *layer = show->layers[index];

	touch(show, layer);
	if (layer->ending || !layer->look.fade || count_ending(show) >= MOST_LAYERS) {
		remove_at(show, index);
		return;
	}
	layer_fade_from(layer, paint_up_to(show, layer, now), now);
	layer->ending = true;
	layer->end = now + layer->look.fade;
}

static void end_companions(struct show *show, uint64_t parent, uint64_t now)
{
	for (size_t i = show->layer_count; i-- > 0;)
		if (show->layers[i]->parent == parent && !show->layers[i]->ending)
			end_one(show, i, now);
}

void stack_end(struct show *show, struct layer *layer, uint64_t now)
{
	if (!layer->ending && layer->look.with)
		end_companions(show, layer->age, now);
	end_one(show, index_of(show, layer), now);
}

static struct layer *find_replaced(const struct show *show, const struct layer *layer)
{
	for (size_t i = show->layer_count; i-- > 0;)
		if (replaces_by_name(layer, show->layers[i]) ||
		    (show->layers[i]->age == layer->age && !show->layers[i]->ending))
			return show->layers[i];
	return NULL;
}

void stack_add(struct show *show, struct layer *layer, uint64_t now)
{
	struct layer *old = find_replaced(show, layer);

	if (layer->look.fade)
		layer_fade_from(layer,
				paint_up_to(show, old && is_above(old, layer) ? old : layer, now),
				layer->start);

	const bool *taken = marks_of(show, layer);

	for (; old; old = find_replaced(show, layer)) {
		touch(show, old);
		/* Only the pixels that nothing takes over fade back. */
		if (!layer_yield(old, taken))
			old->look.fade = 0;
		stack_end(show, old, now);
	}
	for (size_t i = show->layer_count; is_plain_set(layer) && i-- > 0;) {
		old = show->layers[i];
		if (!is_unnamed_manual(old) || old->priority != layer->priority ||
		    layer_yield(old, taken))
			continue;
		old->look.fade = 0;
		stack_end(show, old, now);
		/* Its companions may have gone from anywhere in the stack. */
		i = i < show->layer_count ? i + 1 : show->layer_count;
	}
	stack_insert(show, layer);
}

void stack_stop(struct show *show, const char *name, uint64_t now)
{
	for (size_t i = show->layer_count; i-- > 0;) {
		struct layer *layer = show->layers[i];

		if (layer->ending ||
		    (name ? !same_word(layer->name, name) : layer->priority == STARTUP_PRIORITY))
			continue;
		stack_end(show, layer, now);
		i = i < show->layer_count ? i + 1 : show->layer_count;
	}
}

void stack_clear(struct show *show, int device)
{
	for (size_t channel = 0; channel < show_channels(show); channel++) {
		const size_t owner = device_of_channel(channel);

		show->marks[channel] = device == NO_DEVICE || owner == (size_t)device;
		show->touched[owner] |= show->marks[channel];
	}
	for (size_t i = show->layer_count; i-- > 0;)
		if (!layer_yield(show->layers[i], show->marks))
			remove_at(show, i);
}
