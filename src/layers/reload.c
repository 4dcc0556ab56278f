/* Carries the layers over to a new configuration. Each keeps its place, its phase and its fade. */
#include "layers/show.h"
#include "util/text.h"

static bool same_text(const char *a, const char *b)
{
	return same_word(a ? a : "", b ? b : "");
}

static struct play encore_of(const struct layer *layer, const struct layer *heir_to)
{
	return (struct play){
		.scene = layer->scene,
		.overrides = layer->overrides,
		.selected = layer->selected,
		.start = layer->start,
		.is_startup = layer->priority == STARTUP_PRIORITY,
		.heir_to = heir_to,
	};
}

/* The same scene as the new files have it, or NULL. */
static struct layer *rebuild(const struct show *show, struct layer *old)
{
	struct layer inherited = *old;
	struct layer *layer = NULL;
	struct error unused;

	/* What its own section said may be gone from the files. */
	if (old->params.given[KEY_PRIORITY])
		inherited.priority = DEFAULT_PRIORITY;
	if (old->params.given[KEY_TARGET])
		inherited.params.target = NULL;

	const struct play play = encore_of(old, &inherited);

	if (show_build_layer(show->config, &play, &layer, &unused) < 0)
		return NULL;
	if (layer->params.period == old->params.period && !old->params.follows_clock) {
		layer->tempo = old->tempo;
		layer->offload = old->offload;
		layer_set_end(layer);
	}
	layer->with_changed = !same_text(layer->params.with, old->params.with);
	if (!target_same_shape(&layer->target, &old->target))
		return layer;
	if (old->trimmed && same_text(layer->params.target, old->params.target)) {
		target_copy_gaps(&layer->target, &old->target);
		layer->trimmed = true;
	}
	layer->from = old->from;
	layer->fade_start = old->fade_start;
	old->from = NULL;
	return layer;
}

/* A light may have been rewired, and `set ring red` is still to be red. */
static bool retarget(const struct show *show, struct layer *layer)
{
	struct target target = {0};
	struct error unused;

	if (target_parse(show->config, layer->selected,
			 layer->params.target ? layer->params.target : "all", &target,
			 &unused) < 0 ||
	    !target_same_shape(&target, &layer->target)) {
		target_free(&target);
		return false;
	}
	if (layer->trimmed)
		target_copy_gaps(&target, &layer->target);
	target_free(&layer->target);
	layer->target = target;
	return true;
}

/* Gives the layer itself, a new one to take its place, or NULL. */
static struct layer *carry(const struct show *show, struct layer *layer, const int *map,
			   uint64_t now)
{
	const bool lost_device = layer->selected != NO_DEVICE && map[layer->selected] == NO_DEVICE;
	struct error unused;

	if (layer->selected != NO_DEVICE)
		layer->selected = map[layer->selected];
	if (layer->kind == LAYER_SCENE && !layer->ending) {
		struct layer *rebuilt = lost_device ? NULL : rebuild(show, layer);

		if (rebuilt)
			return rebuilt;
		if (scene_check_name(show->config, layer->scene, &unused) < 0) {
			layer->params.then[0] = '\0';
			layer->end = now;
		}
	}
	if (!lost_device && retarget(show, layer))
		return layer;
	/* Its target no longer means the same, so it stays on the channels that it had. */
	layer->trimmed |= layer->kind == LAYER_FRAMES;
	return layer_move(layer, map) ? layer : NULL;
}

void show_renew_companions(struct show *show, uint64_t now)
{
	struct error unused;

	for (size_t i = show->layer_count; i-- > 0;) {
		struct layer *layer = show->layers[i];
		const struct play play = encore_of(layer, layer);

		if (!layer->with_changed || layer->ending)
			continue;
		layer->with_changed = false;
		show_play(show, &play, now, &unused);
		i = show->layer_count;
	}
}

void show_carry_layers(struct show *show, const struct show *old, const int *map, uint64_t now)
{
	/* Never more layers than there were, so the old list has room for them. */
	show->layers = old->layers;
	show->layer_capacity = old->layer_capacity;
	show->layer_count = 0;
	for (size_t i = 0; i < old->layer_count; i++) {
		struct layer *before = old->layers[i];
		struct layer *after = carry(show, before, map, now);

		if (after != before)
			layer_free(before);
		if (after)
			stack_insert(show, after);
	}
	stack_end_orphans(show, true, now);
	show_renew_companions(show, now);
	if (!same_word(show->config->startup, old->config->startup) ||
	    old->config->device_count == 0)
		show_replace_startup(show, now);
}
