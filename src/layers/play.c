/* From a scene's name to layers on the stack. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/show.h"
#include "util/clock.h"
#include "util/text.h"

/* A layer, and those that its `with` starts, and theirs. */
struct family {
	struct layer *members[MAX_LAYERS];
	size_t count;
};

static int apply_overrides(struct layer *layer, const char *overrides, struct error *error)
{
	char *copy = strdup(overrides);
	char *rest = copy;
	int result = 0;

	layer->overrides = strdup(overrides);
	if (!copy || !layer->overrides)
		result = out_of_memory(error);
	for (const char *word = NULL; result == 0 && (word = strsep(&rest, " "));)
		if (*word)
			result = params_set_word(&layer->params, word, error);
	free(copy);
	return result;
}

/* What follows in a layer keeps its target and priority, unless it has its own. */
static int inherit(struct layer *layer, const struct layer *before, struct error *error)
{
	text_copy(layer->name, sizeof(layer->name), before->name);
	layer->serial = before->serial;
	layer->parent = before->parent;
	layer->unnamed = before->unnamed;
	if (!layer->params.given[KEY_PRIORITY])
		layer->priority = before->priority;
	if (!layer->params.target && before->params.target) {
		layer->params.target = strdup(before->params.target);
		if (!layer->params.target)
			return out_of_memory(error);
	}
	return 0;
}

/* Channels that were taken from a layer are not given back to its heir. */
static void inherit_gaps(struct layer *layer, const struct layer *before)
{
	const char *ours = layer->params.target;
	const char *theirs = before->params.target;

	layer->trimmed = before->trimmed &&
			 same_word(ours ? ours : "all", theirs ? theirs : "all") &&
			 target_same_shape(&layer->target, &before->target);
	if (layer->trimmed)
		target_copy_gaps(&layer->target, &before->target);
}

static int fill(const struct config *config, struct layer *layer, const struct play *play,
		struct error *error)
{
	const struct section *scene = config_find_scene(config, play->scene);
	struct scene_params *params = &layer->params;
	enum scene_key culprit = KEY_EFFECT;
	int result = apply_overrides(layer, play->overrides ? play->overrides : "", error);

	if (result == 0)
		result = params_add_scene(params, config, play->scene, error);
	if (result == 0)
		result = params_finish(params, &culprit, error);
	if (result < 0)
		return result;

	text_copy(layer->scene, sizeof(layer->scene),
		  scene ? scene->name : effect_find(play->scene)->name);
	text_copy(layer->name, sizeof(layer->name),
		  params->layer[0] ? params->layer : layer->scene);
	layer->priority = (int)params->priority;
	layer->selected = play->selected;
	if (play->heir_to)
		result = inherit(layer, play->heir_to, error);
	if (play->is_startup) {
		layer->priority = STARTUP_PRIORITY;
		text_copy(layer->name, sizeof(layer->name), "startup");
	}
	if (result == 0)
		result = params_target(params, config, play->selected, &layer->target, error);
	if (result == 0 && layer->target.count == 0)
		return refuse(error, "there is nothing to light: no device is configured");
	if (result == 0 && play->heir_to)
		inherit_gaps(layer, play->heir_to);
	layer_set_end(layer);
	return result;
}

int show_build_layer(const struct config *config, const struct play *play, struct layer **layer,
		     struct error *error)
{
	struct layer *built = layer_new(LAYER_SCENE, play->start);

	if (!built)
		return out_of_memory(error);

	const int result = fill(config, built, play, error);

	if (result < 0)
		layer_free(built);
	else
		*layer = built;
	return result;
}

static bool has_scene(const struct family *family, const char *scene)
{
	for (size_t i = 0; i < family->count; i++)
		if (same_word(family->members[i]->scene, scene))
			return true;
	return false;
}

static int add_companion(struct show *show, struct family *family, const struct layer *parent,
			 const char *scene, uint64_t now, struct error *error)
{
	const struct play play = {
		.scene = scene,
		.selected = parent->selected,
		.start = parent->start,
		.is_startup = parent->priority == STARTUP_PRIORITY,
	};
	struct layer *layer = NULL;

	if (family->count == MAX_LAYERS)
		return refuse(error, "with starts more than %d layers", MAX_LAYERS);

	const int result = show_build_layer(show->config, &play, &layer, error);

	if (result < 0)
		return result;
	layer->serial = ++show->last_serial;
	layer->parent = parent->serial;
	/* After a reload it may be over already, and must not show up just to fade out. */
	if (layer->end <= now)
		layer->params.fade = 0;
	/* In a layer that the family has already, it would replace its own kin. */
	for (size_t i = 0; !play.is_startup && i < family->count; i++)
		if (same_word(family->members[i]->name, layer->name))
			snprintf(layer->name, sizeof(layer->name), "%.30s/%.30s", parent->name,
				 layer->scene);
	family->members[family->count++] = layer;
	return 0;
}

static int gather_family(struct show *show, struct family *family, uint64_t now,
			 struct error *error)
{
	const struct layer *head = family->members[0];
	char name[NAME_SIZE + 1];
	int result = params_check_with(&head->params, show->config, error);

	if (result == 0)
		result = params_check_then(&head->params, show->config, &head->target, error);
	for (size_t i = 0; result == 0 && i < family->count; i++)
		for (const char *list = family->members[i]->params.with;
		     result == 0 && list_next(&list, name, sizeof(name));)
			if (!has_scene(family, name))
				result = add_companion(show, family, family->members[i], name, now,
						       error);
	return result;
}

static int check_engines(const struct config *config, const struct family *family,
			 struct error *error)
{
	for (size_t i = 0; i < family->count; i++) {
		const struct layer *layer = family->members[i];

		if (layer->params.engine == ENGINE_CHIP && layer_moves(layer) &&
		    offload_judge(config, layer, error) < 0)
			return refuse(error, "%s; engine=host runs it from here", error->text);
	}
	return 0;
}

int show_start_layer(struct show *show, struct layer *layer, uint64_t now, struct error *error)
{
	/* Otherwise nobody would hear of a refusal, and drawing it here beats the dark. */
	const bool requested = !layer->serial && layer->priority != STARTUP_PRIORITY;
	struct family family = {{layer}, 1};

	if (!layer->serial)
		layer->serial = ++show->last_serial;
	layer_set_end(layer);

	int result = gather_family(show, &family, now, error);

	if (result == 0 && requested && show->uses_engines)
		result = check_engines(show->config, &family, error);
	if (result == 0)
		result = stack_make_room(show, family.members, family.count, error);
	if (result < 0) {
		for (size_t i = 0; i < family.count; i++)
			layer_free(family.members[i]);
		return result;
	}
	/* All fade from the light as it was before any of them. */
	for (size_t i = 0; i < family.count; i++)
		stack_begin_fade(show, family.members[i], now);
	for (size_t i = 0; i < family.count; i++)
		stack_add(show, family.members[i], now);
	/* One of them may have replaced the very layer that they all go with. */
	stack_end_orphans(show, true, now);
	return 0;
}

int show_play(struct show *show, const struct play *play, uint64_t now, struct error *error)
{
	struct layer *layer = NULL;
	const int result = show_build_layer(show->config, play, &layer, error);

	return result < 0 ? result : show_start_layer(show, layer, now, error);
}

static struct layer *find_startup(const struct show *show)
{
	for (size_t i = 0; i < show->layer_count; i++)
		if (show->layers[i]->priority == STARTUP_PRIORITY && !show->layers[i]->ending)
			return show->layers[i];
	return NULL;
}

void show_replace_startup(struct show *show, uint64_t now)
{
	const struct play play = {
		.scene = show->config->startup,
		.selected = NO_DEVICE,
		.start = now,
		.is_startup = true,
	};
	struct error unused;

	if (play.scene[0] && show_play(show, &play, now, &unused) == 0)
		return;
	while (find_startup(show))
		stack_end(show, find_startup(show), now);
}

void show_start_startup(struct show *show, uint64_t now)
{
	const struct layer *layer = find_startup(show);

	if (!layer || layer->trimmed)
		show_replace_startup(show, now);
}

void show_follow(struct show *show, struct layer *layer, uint64_t now)
{
	const struct play play = {
		.scene = layer->params.then,
		.selected = layer->selected,
		/* After a long stall, a loop of scenes is not played out to catch up. */
		.start = now - layer->end > SECOND ? now : layer->end,
		.is_startup = layer->priority == STARTUP_PRIORITY,
		.heir_to = layer,
	};
	struct error unused;

	if (layer->ending || !play.scene[0] || show_play(show, &play, now, &unused) < 0)
		stack_end(show, layer, now);
}

int play_check_exit_scene(const struct config *config, struct error *why)
{
	const struct play play = {.scene = config->exit_scene, .selected = NO_DEVICE};
	struct layer *layer = NULL;
	const bool moves = show_build_layer(config, &play, &layer, why) == 0 && layer_moves(layer);
	const int result = moves ? offload_judge(config, layer, why) : 0;

	layer_free(layer);
	return result;
}

void show_exit(struct show *show, uint64_t now)
{
	const struct play play = {
		.scene = show->config->exit_scene,
		.overrides = "fade=none",
		.selected = NO_DEVICE,
		.start = now,
	};
	struct layer *layer = NULL;
	struct error unused;

	if (show->config->on_exit == EXIT_HOLD) {
		/* There is no waiting for a cycle's start any more. */
		for (size_t i = 0; i < show->layer_count; i++)
			show->layers[i]->offload.seen = false;
		show_render(show, now);
		return;
	}
	stack_clear(show, NO_DEVICE);
	if (show->config->on_exit == EXIT_SCENE &&
	    show_build_layer(show->config, &play, &layer, &unused) == 0) {
		/* At the present brightness it may fit less well than it did in the file. */
		layer->params.engine = ENGINE_CHIP;
		show_start_layer(show, layer, now, &unused);
	}
	show_render(show, now);
}
