#include "layers/reload.h"

#include "util/text.h"

int reload_build(const struct config *config, struct play play, int sole_device,
		 struct layer **layer, struct error *error)
{
	const int result = play_build(config, &play, layer, error);
	struct play bare = play;

	/* A bare target, such as `1`, keeps its device when a second one is configured. */
	bare.selected = sole_device;
	play.skips_missing = true;
	if (result == 0 ||
	    (sole_device != NO_DEVICE && play_build(config, &bare, layer, NO_MESSAGE) == 0))
		return 0;
	return play_build(config, &play, layer, NO_MESSAGE) == 0 ? 0 : result;
}

static int device_after(int device, const int *map)
{
	return device == NO_DEVICE ? NO_DEVICE : map[device];
}

/* Has a layer that was built anew go on from where the old one has got to. */
static void take_progress(struct layer *layer, struct layer *old)
{
	layer->asked_at = old->asked_at;
	if (!layer->params.has_from && !old->params.has_from &&
	    layer->params.value == old->params.value)
		layer->params.travel = old->params.travel;
	if (layer->params.period == old->params.period && !old->params.follows_clock) {
		layer->tempo = old->tempo;
		layer->offload = old->offload;
	}
	layer_set_end(layer);
	layer->source.with_changed =
		!same_word(or_empty(layer->params.with), or_empty(old->params.with));
	if (target_same_shape(&layer->target, &old->target)) {
		layer->fade = old->fade;
		old->fade.from = NULL;
	}
}

/* Moves frames, or a fade-out, to a light that has been rewired. */
static bool retarget(const struct config *config, struct layer *layer, const struct mask *lost)
{
	struct target target = {0};

	if (target_parse(config, layer->source.selected, layer_target_text(layer), &target,
			 NO_MESSAGE) < 0 ||
	    !target_same_shape(&target, &layer->target)) {
		target_free(&target);
		return false;
	}
	target_free(&layer->target);
	layer->target = target;
	layer_yield(layer, lost);
	return true;
}

/* Ends a layer that the new files have no meaning for. Returns NULL if its devices are gone. */
static struct layer *retire(struct layer *layer, const int *map, uint64_t now)
{
	bool has_channels = false;

	if (!layer->fade.ending) {
		layer->params.then[0] = '\0';
		layer->frames.has_next = false;
		layer->end = now;
	}
	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		const int device = map[device_of_channel(at.channel)];

		layer->target.pixels[at.pixel].channel[at.part] =
			device == NO_DEVICE ? NO_CHANNEL
					    : (uint16_t)(first_channel((size_t)device) +
							 pin_of_channel(at.channel));
		has_channels |= device != NO_DEVICE;
	}
	return has_channels ? layer : NULL;
}

/* Returns the layer as it fits the new configuration, a replacement, or NULL. */
static struct layer *carry(const struct config *config, const struct config *old,
			   struct layer *layer, const int *map, uint64_t now)
{
	const int sole = device_after(layer_sole_device(layer), map);
	struct play play = play_again(old, layer);
	struct mask lost = {0};
	struct layer *rebuilt = NULL;

	for (size_t i = 0; i < old->device_count; i++)
		if (map[i] != NO_DEVICE)
			lost.of[map[i]] = play.heritage.lost.of[i];
	play.heritage.lost = lost;
	if (play.selected != NO_DEVICE && map[play.selected] == NO_DEVICE) {
		layer->source.selected = NO_DEVICE;
		return retire(layer, map, now);
	}
	play.selected = layer->source.selected = device_after(play.selected, map);
	if (layer->kind == LAYER_FRAMES || layer->fade.ending)
		return retarget(config, layer, &lost) ? layer : retire(layer, map, now);
	/* From its words, as a restart would. */
	if (reload_build(config, play, sole, &rebuilt, NO_MESSAGE) < 0)
		return retire(layer, map, now);
	take_progress(rebuilt, layer);
	return rebuilt;
}

void reload_layers(struct stack *stack, const struct config *old, const int *map, uint64_t now)
{
	const size_t count = stack->count;

	/* The list is refilled in place: there are never more layers than have been read. */
	stack->count = 0;
	for (size_t i = 0; i < count; i++) {
		struct layer *before = stack->layers[i];
		struct layer *after = carry(stack->config, old, before, map, now);

		if (after != before)
			layer_free(before);
		if (after)
			stack_insert(stack, after);
	}
	stack_end_orphans(stack, true, now);
}
