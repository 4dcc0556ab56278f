#include "layers/reload.h"

#include <string.h>

#include "util/text.h"

static bool same_text(const char *a, const char *b)
{
	return same_word(a ? a : "", b ? b : "");
}

/* The channels that a layer has given up stay so, wherever its target has them now. */
static void keep_gaps(struct layer *layer, const struct config *config, const struct layer *old,
		      const int *map)
{
	bool before[MAX_DEVICES * CHIPCTL_MAX_CHANNELS];
	bool after[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};

	layer_mark_lost(old, config, before);
	for (size_t i = 0; i < config->device_count; i++)
		if (map[i] != NO_DEVICE)
			memcpy(&after[first_channel((size_t)map[i])], &before[first_channel(i)],
			       CHIPCTL_MAX_CHANNELS);
	layer_yield(layer, after);
}

int reload_build(const struct config *config, struct play play, bool is_direct, int sole_device,
		 struct layer **layer, struct error *error)
{
	const enum layer_kind kind = is_direct ? LAYER_DIRECT : LAYER_SCENE;
	const int result = play_build(config, kind, &play, layer, error);
	struct play bare = play;
	struct error unused;

	/* A bare target, such as `1`, still means its device once that is no longer the only one.
	 */
	bare.selected = sole_device;
	play.skips_missing = true;
	if (result == 0 ||
	    (sole_device != NO_DEVICE && play_build(config, kind, &bare, layer, &unused) == 0))
		return 0;
	return play_build(config, kind, &play, layer, &unused) == 0 ? 0 : result;
}

static int selected_after(const struct layer *layer, const int *map)
{
	return layer->source.selected == NO_DEVICE ? NO_DEVICE : map[layer->source.selected];
}

/* Builds the layer from its words again, as a restart would. NULL if they no longer suit the files.
 */
static struct layer *rebuild(const struct config *config, const struct config *old_config,
			     struct layer *old, const int *map)
{
	const int sole = layer_sole_device(old);
	const bool is_direct = old->kind == LAYER_DIRECT;
	struct heritage heritage = play_heritage(old);
	const struct play play = {is_direct ? old->source.verb : old->source.scene,
				  old->source.words,
				  selected_after(old, map),
				  old->start,
				  old->priority == STARTUP_PRIORITY,
				  &heritage,
				  false};
	struct layer *layer = NULL;
	struct error unused;

	/* What its own section said may be gone from the files. */
	if (old->params.given[KEY_PRIORITY])
		heritage.priority = DEFAULT_PRIORITY;
	if (old->params.given[KEY_TARGET])
		heritage.target = NULL;
	heritage.gaps = NULL;
	if (reload_build(config, play, is_direct, sole == NO_DEVICE ? NO_DEVICE : map[sole], &layer,
			 &unused) < 0)
		return NULL;
	layer->serial = old->serial;
	layer->request = old->request;
	layer->client = old->client;
	layer->asked_at = old->asked_at;
	if (!layer->params.has_from && !old->params.has_from &&
	    layer->params.value == old->params.value)
		layer->params.travel = old->params.travel;
	layer_set_end(layer);
	if (layer->params.period == old->params.period && !old->params.follows_clock) {
		layer->tempo = old->tempo;
		layer->offload = old->offload;
		layer_set_end(layer);
	}
	layer->source.with_changed = !same_text(layer->params.with, old->params.with);
	if (old->trimmed)
		keep_gaps(layer, old_config, old, map);
	if (!target_same_shape(&layer->target, &old->target))
		return layer;
	layer->fade = old->fade;
	old->fade.from = NULL;
	return layer;
}

/* Moves frames, or a fade-out, to a light that has been rewired. */
static bool retarget(const struct config *config, struct layer *layer)
{
	struct target target = {0};
	struct error unused;

	if (target_parse(config, layer->source.selected,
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

struct layer *reload_carry(const struct config *config, const struct config *old,
			   struct layer *layer, const int *map, uint64_t now)
{
	const bool lost_device =
		layer->source.selected != NO_DEVICE && map[layer->source.selected] == NO_DEVICE;
	const bool has_words = layer->kind != LAYER_FRAMES && !layer->fade.ending;
	struct layer *rebuilt = has_words && !lost_device ? rebuild(config, old, layer, map) : NULL;

	if (rebuilt)
		return rebuilt;
	layer->source.selected = selected_after(layer, map);
	if (!has_words && !lost_device && retarget(config, layer))
		return layer;
	/* It has no meaning in the new files, so it ends, on the channels that it had. */
	if (!layer->fade.ending) {
		layer->params.then[0] = '\0';
		layer->frames.has_next = false;
		layer->end = now;
	}
	return layer_move(layer, map) ? layer : NULL;
}
