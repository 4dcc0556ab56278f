#include "layers/stack.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "layers/canvas.h"
#include "util/clock.h"
#include "util/text.h"

#define SMALL_LAYER_BYTES 16384

void stack_free(struct stack *stack)
{
	stack_clear(stack);
	free(stack->layers);
	free(stack->bases);
	free(stack->canvas.levels);
	free(stack->contents);
	controls_free(&stack->controls);
}

void stack_touch(struct stack *stack, const struct mask *channels)
{
	for (size_t i = 0; i < stack->config->device_count; i++) {
		stack->touched[i] |= channels->of[i] != 0;
		if (stack->bases)
			stack->bases[i].touched |= channels->of[i];
	}
	stack->changes++;
	stack->lasting_changes++;
}

static void touch(struct stack *stack, const struct layer *layer)
{
	target_mark_devices(&layer->target, stack->touched);
	stack->changes++;
	stack->lasting_changes += layer->kind != LAYER_FRAMES;
}

static size_t index_of(const struct stack *stack, const struct layer *layer)
{
	size_t index = 0;

	while (index < stack->count && stack->layers[index] != layer)
		index++;
	assert(index < stack->count);
	return index;
}

static void take_out(struct stack *stack, size_t index)
{
	touch(stack, stack->layers[index]);
	stack->count--;
	memmove(&stack->layers[index], &stack->layers[index + 1],
		(stack->count - index) * sizeof(struct layer *));
}

static void remove_at(struct stack *stack, size_t index)
{
	struct layer *layer = stack->layers[index];

	take_out(stack, index);
	layer_free(layer);
}

/* A plain set takes its pixels from earlier ones, so their number is bounded by the channels. */
static bool is_plain_set(const struct layer *layer)
{
	return layer->unnamed && layer->end == NEVER && !layer->client;
}

static bool is_older_set(const struct layer *layer, const struct layer *old)
{
	return layer->unnamed && old->unnamed && old->priority == layer->priority &&
	       old->serial < layer->serial;
}

static bool is_same_request(const struct layer *layer, const struct layer *old)
{
	return layer->source.words && old->source.words &&
	       strcmp(layer->source.words, old->source.words) == 0;
}

/* An older set keeps its pixels if it could show again, as it can whenever a scene is stopped. */
static bool takes_pixels_from(const struct layer *layer, const struct layer *old)
{
	const bool outlasts =
		layer->end == NEVER ||
		(layer->end >= old->end && (!old->params.then[0] || is_same_request(layer, old)));

	return is_older_set(layer, old) && outlasts &&
	       (!layer->params.is_clear || old->params.is_clear) &&
	       (layer->kind == LAYER_DIRECT || old->kind != LAYER_DIRECT) &&
	       (!layer->client || layer->client == old->client);
}

static bool replaces(const struct layer *layer, const struct layer *old)
{
	if (old->fade.ending || layer->kind == LAYER_FRAMES)
		return false;
	/* What `then` plays has the serial of the layer that it follows. */
	if (layer->serial == old->serial)
		return true;
	if (layer->priority == STARTUP_PRIORITY || old->priority == STARTUP_PRIORITY)
		return layer->priority == old->priority && !layer->parent && !old->parent;
	return !layer->unnamed && same_word(layer->name, old->name);
}

static bool grow(struct stack *stack, size_t count)
{
	if (stack->count + count <= stack->capacity)
		return true;

	const size_t capacity = 2 * (stack->count + count);
	struct layer **grown = reallocarray(stack->layers, capacity, sizeof(struct layer *));

	if (!grown)
		return false;
	stack->layers = grown;
	stack->capacity = capacity;
	return true;
}

static bool stays(const struct layer *old, struct layer *const *layers, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (replaces(layers[i], old))
			return false;
	return !old->fade.ending;
}

int stack_make_room(struct stack *stack, struct layer *const *layers, size_t count,
		    struct error *error)
{
	size_t most_bytes = (size_t)MAX_LAYER_MIB << 20;
	size_t bytes = 0;
	size_t added = 0;
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		bytes += layer_bytes(layers[i]);
		added += !is_plain_set(layers[i]);
	}
	/* A small one, such as a plain set, still finds room. */
	if (count == 1 && bytes <= SMALL_LAYER_BYTES)
		most_bytes += most_bytes / 8;
	for_each_layer (old, stack) {
		bytes += old->bytes;
		kept += added && !is_plain_set(old) && stays(old, layers, count);
	}
	if (added + kept > MAX_LAYERS)
		return refuse(error, "there would be more than %d layers; stop some first",
			      MAX_LAYERS);
	if (bytes > most_bytes)
		return refuse(error, "the layers would take more than %d MiB; stop some first",
			      MAX_LAYER_MIB);
	return grow(stack, count) ? 0 : out_of_memory(error);
}

void stack_insert(struct stack *stack, struct layer *layer)
{
	/* stack_make_room() has to come first. */
	assert(stack->count < stack->capacity);

	size_t index = stack->count++;

	for (; index > 0 && layer_is_above(stack->layers[index - 1], layer); index--)
		stack->layers[index] = stack->layers[index - 1];
	stack->layers[index] = layer;
	layer->bytes = layer_bytes(layer);
	touch(stack, layer);
}

void stack_move(struct stack *stack, struct layer *layer, int priority)
{
	take_out(stack, index_of(stack, layer));
	layer->priority = priority;
	stack_insert(stack, layer);
}

/*
 * Starts the layer's fade from what these layers show. A clear one leaves out the light beneath, so
 * that that can go on moving. It starts from what it replaces, which at its own end is itself.
 */
static void fade_from(struct stack *stack, struct layer *layer, struct layer *const *layers,
		      size_t count, uint64_t start, uint64_t now)
{
	if (!layer->params.is_clear) {
		const uint16_t *levels = canvas_preview(stack, layers, count, now);

		layer_fade_from(layer, levels, levels, start);
		return;
	}

	const size_t size = stack->canvas.channels * sizeof(uint16_t);
	uint16_t over_dark[MAX_DEVICES * CHIPCTL_MAX_CHANNELS];
	uint16_t *over_light = stack->canvas.scratch;

	memset(over_dark, 0, size);
	memset(over_light, UINT8_MAX, size);
	for_each_layer (old, stack) {
		if (old != layer && !replaces(layer, old) && !takes_pixels_from(layer, old))
			continue;
		layer_paint(old, now, stack->controls.channels, over_dark);
		layer_paint(old, now, stack->controls.channels, over_light);
	}
	layer_fade_from(layer, over_dark, over_light, start);
}

static void fade_in(struct stack *stack, struct layer *layer, uint64_t now)
{
	size_t count = 0;

	/* It starts from all that it covers, and from what it replaces further up. */
	for (size_t i = 0; i < stack->count; i++)
		if (!layer_is_above(stack->layers[i], layer) || replaces(layer, stack->layers[i]))
			count = i + 1;
	fade_from(stack, layer, stack->layers, count, layer->asked_at, now);
}

static size_t count_ending(const struct stack *stack)
{
	size_t count = 0;

	for_each_layer (layer, stack)
		count += layer->fade.ending;
	return count;
}

/* Leaves the layers beneath `index` where they are, so a walk from the top may call it. */
static void end_one(struct stack *stack, size_t index, bool may_fade, uint64_t now)
{
	struct layer *layer = stack->layers[index];

	touch(stack, layer);
	if (!may_fade || layer->fade.ending || !layer->params.fade ||
	    count_ending(stack) >= MAX_LAYERS) {
		remove_at(stack, index);
		return;
	}
	fade_from(stack, layer, &layer, 1, now, now);
	layer->fade.ending = true;
	layer->end = now + layer->params.fade;
}

const struct layer *stack_parent(const struct stack *stack, const struct layer *layer)
{
	for_each_layer (other, stack)
		if (other->serial == layer->parent && !other->fade.ending)
			return other;
	return NULL;
}

static bool is_orphan(const struct stack *stack, const struct layer *layer)
{
	return layer->parent && !layer->fade.ending && !stack_parent(stack, layer);
}

void stack_end_orphans(struct stack *stack, bool may_fade, uint64_t now)
{
	for (size_t i = stack->count; i-- > 0;) {
		if (!is_orphan(stack, stack->layers[i]))
			continue;
		end_one(stack, i, may_fade, now);
		/* Its own companions may be anywhere. */
		i = stack->count;
	}
}

void stack_end(struct stack *stack, struct layer *layer, uint64_t now)
{
	end_one(stack, index_of(stack, layer), true, now);
	stack_end_orphans(stack, true, now);
}

/* Asking for a running cycle again does not start it again, and a value goes on from the last. */
static void continue_cycle(struct stack *stack, struct layer *layer)
{
	const struct mask channels = mask_of_target(&layer->target);
	bool is_covered = false;

	for (size_t i = stack->count; layer->priority != STARTUP_PRIORITY && i-- > 0;) {
		const struct layer *old = stack->layers[i];
		const bool succeeds =
			replaces(layer, old) ||
			(is_older_set(layer, old) && mask_has_any(&channels, &old->target));

		if (succeeds && !layer->params.travel.length)
			layer_approach(layer, old);
		if (succeeds && old->serial != layer->serial && layer_has_same_cycle(layer, old)) {
			layer_continue(layer, old, is_covered);
			return;
		}
		is_covered |= !layer_is_above(old, layer) && mask_has_any(&channels, &old->target);
	}
}

static void add_one(struct stack *stack, struct layer *layer, uint64_t now)
{
	const struct mask taken = mask_of_target(&layer->target);

	for (size_t i = stack->count; i-- > 0;) {
		struct layer *old = stack->layers[i];
		const bool whole = replaces(layer, old);

		if (!whole && !takes_pixels_from(layer, old))
			continue;
		/* Only the pixels that nothing takes over fade back. */
		if (!layer_yield(old, &taken))
			remove_at(stack, i);
		else if (whole)
			end_one(stack, i, true, now);
	}
	/* Before the insertion, or a layer that follows another would adopt its companions. */
	stack_end_orphans(stack, true, now);
	stack_insert(stack, layer);
}

void stack_add(struct stack *stack, struct layer *const *layers, size_t count, uint64_t now)
{
	/* All fade from the light as it was before any of them. */
	for (size_t i = 0; i < count; i++) {
		if (layers[i]->params.fade)
			fade_in(stack, layers[i], now);
		continue_cycle(stack, layers[i]);
	}
	for (size_t i = 0; i < count; i++)
		add_one(stack, layers[i], now);
	/* One of them may have replaced the very layer that they all go with. */
	stack_end_orphans(stack, true, now);
}

void stack_take_from(struct stack *stack, struct layer *layer, const struct mask *channels,
		     uint64_t now)
{
	if (!mask_has_any(channels, &layer->target))
		return;
	touch(stack, layer);
	if (layer_yield(layer, channels))
		return;
	remove_at(stack, index_of(stack, layer));
	stack_end_orphans(stack, true, now);
}

void stack_settle(struct stack *stack, const struct mask *channels)
{
	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack->layers[i];

		if (!layer_is_ordinary(layer))
			continue;
		if (!layer->fade.ending)
			layer_settle(layer, channels);
		else if (!layer_yield(layer, channels))
			remove_at(stack, i);
	}
	stack_touch(stack, channels);
}

/* Gives the layer each of these channels once. Whole pixels come first, to fade as one colour. */
static bool take_channels(const struct config *config, struct layer *layer,
			  const struct mask *channels)
{
	struct mask taken = {0};

	target_parse(config, NO_DEVICE, "all", &layer->target, NO_MESSAGE);
	for (size_t i = 0; i < config->device_count; i++)
		if (channels->of[i])
			target_add(config, PIXEL_CHANNEL, i, &layer->target, NO_MESSAGE);
	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		if (mask_has(&taken, at.channel))
			layer->target.pixels[at.pixel].channel[at.part] = NO_CHANNEL;
		mask_add(&taken, at.channel);
	}
	return layer_narrow(layer, channels);
}

void stack_fade_from_frozen(struct stack *stack, const struct mask *channels, int priority,
			    uint64_t fade, uint64_t now)
{
	if (!fade || fade == NEVER || count_ending(stack) >= MAX_LAYERS || !grow(stack, 1))
		return;

	struct layer *layer = layer_new(LAYER_DIRECT, now);

	if (!layer || !take_channels(stack->config, layer, channels)) {
		layer_free(layer);
		return;
	}
	layer->priority = priority;
	layer->serial = layer->request = ++stack->last_serial;
	layer->params.fade = fade;
	layer->fade.ending = true;
	layer->end = now + fade;
	layer_fade_from(layer, stack->canvas.frozen, stack->canvas.frozen, now);
	stack_insert(stack, layer);
}

static bool is_stopped(const struct layer *layer, const char *name, bool by_scene)
{
	if (layer->fade.ending)
		return false;
	if (!name)
		return layer->priority != STARTUP_PRIORITY;
	return same_word(by_scene ? layer->source.scene : layer->name, name);
}

void stack_stop(struct stack *stack, const char *name, uint64_t fade, uint64_t now)
{
	struct mask channels = {0};
	bool by_scene = true;
	int top = 0;

	for_each_layer (layer, stack)
		by_scene &= !is_stopped(layer, name, false);
	for_each_layer (layer, stack) {
		if (is_stopped(layer, name, by_scene)) {
			mask_add_target(&channels, &layer->target);
			top = layer->priority;
		}
	}
	/* Layers that end together share one fade, or they would show each other. */
	if (fade != NEVER)
		canvas_freeze(stack, top, now);
	for (size_t i = stack->count; i-- > 0;)
		if (is_stopped(stack->layers[i], name, by_scene))
			end_one(stack, i, fade == NEVER, now);
	/* Their companions keep time with them. */
	for_each_layer (layer, stack)
		if (fade != NEVER && is_orphan(stack, layer))
			layer->params.fade = fade;
	stack_end_orphans(stack, true, now);
	/* With all gone, whatever is played next is to show at once. */
	stack_fade_from_frozen(stack, &channels, name ? top : 0, fade, now);
}

void stack_end_client(struct stack *stack, uint64_t client, uint64_t now)
{
	for (size_t i = stack->count; i-- > 0;)
		if (stack->layers[i]->client == client && !stack->layers[i]->fade.ending)
			end_one(stack, i, true, now);
	stack_end_orphans(stack, true, now);
}

void stack_clear(struct stack *stack)
{
	while (stack->count > 0)
		remove_at(stack, stack->count - 1);
}
