#include "layers/reload.h"

#include "layers/play.h"
#include "util/text.h"

static bool same_text(const char *a, const char *b)
{
	return same_word(a ? a : "", b ? b : "");
}

/* Returns the layer's scene as the new files have it, or NULL. */
static struct layer *rebuild(const struct config *config, struct layer *old)
{
	struct heritage heritage = play_heritage(old);
	const struct play play = {old->source.scene,
				  old->source.words,
				  old->source.selected,
				  old->start,
				  old->priority == STARTUP_PRIORITY,
				  &heritage};
	struct layer *layer = NULL;
	struct error unused;

	/* What its own section said may be gone from the files. */
	if (old->params.given[KEY_PRIORITY])
		heritage.priority = DEFAULT_PRIORITY;
	if (old->params.given[KEY_TARGET])
		heritage.target = NULL;
	if (play_build(config, &play, &layer, &unused) < 0)
		return NULL;
	if (layer->params.period == old->params.period && !old->params.follows_clock) {
		layer->tempo = old->tempo;
		layer->offload = old->offload;
		layer_set_end(layer);
	}
	layer->source.with_changed = !same_text(layer->params.with, old->params.with);
	if (!target_same_shape(&layer->target, &old->target))
		return layer;
	if (old->trimmed && same_text(layer->params.target, old->params.target)) {
		target_copy_gaps(&layer->target, &old->target);
		layer->trimmed = true;
	}
	layer->fade = old->fade;
	old->fade.from = NULL;
	return layer;
}

/* A light may have been rewired, and `set ring red` is still to be red. */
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

struct layer *reload_carry(const struct config *config, struct layer *layer, const int *map,
			   uint64_t now)
{
	const bool lost_device =
		layer->source.selected != NO_DEVICE && map[layer->source.selected] == NO_DEVICE;
	struct error unused;

	if (layer->source.selected != NO_DEVICE)
		layer->source.selected = map[layer->source.selected];
	if (layer->kind == LAYER_SCENE && !layer->fade.ending) {
		struct layer *rebuilt = lost_device ? NULL : rebuild(config, layer);

		if (rebuilt)
			return rebuilt;
		if (scenes_check_name(config, layer->source.scene, &unused) < 0) {
			layer->params.then[0] = '\0';
			layer->end = now;
		}
	}
	if (!lost_device && retarget(config, layer))
		return layer;
	/* Its target no longer means the same, so it stays on the channels that it had. */
	layer->trimmed |= layer->kind == LAYER_FRAMES;
	return layer_move(layer, map) ? layer : NULL;
}
