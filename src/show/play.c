/* From a scene's name to layers on the stack. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "show/show.h"
#include "util/clock.h"
#include "util/text.h"

/* A layer, and those that its `with` starts, and theirs. */
struct family {
	struct layer *members[MOST_LAYERS];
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
			result = look_set_word(&layer->look, word, error);
	free(copy);
	return result;
}

/* What follows in a layer keeps its target and priority, unless it has its own. */
static int inherit(struct layer *layer, const struct layer *before, struct error *error)
{
	text_copy(layer->name, sizeof(layer->name), before->name);
	layer->age = before->age;
	layer->parent = before->parent;
	if (!layer->look.given[KEY_PRIORITY])
		layer->priority = before->priority;
	if (!layer->look.target && before->look.target) {
		layer->look.target = strdup(before->look.target);
		if (!layer->look.target)
			return out_of_memory(error);
	}
	return 0;
}

static int fill(const struct show *show, struct layer *layer, const struct play *play,
		struct error *error)
{
	const struct section *scene = config_find_scene(show->config, play->scene);
	struct look *look = &layer->look;
	enum look_key culprit = KEY_EFFECT;
	int result = apply_overrides(layer, play->overrides ? play->overrides : "", error);

	if (result == 0)
		result = look_add_scene(look, show->config, play->scene, error);
	if (result == 0)
		result = look_finish(look, &culprit, error);
	if (result < 0)
		return result;

	text_copy(layer->scene, sizeof(layer->scene),
		  scene ? scene->name : effect_find(play->scene)->name);
	text_copy(layer->name, sizeof(layer->name), look->layer[0] ? look->layer : layer->scene);
	layer->priority = (int)look->priority;
	layer->selected = play->selected;
	if (play->heir_to)
		result = inherit(layer, play->heir_to, error);
	if (play->is_startup) {
		layer->priority = STARTUP_PRIORITY;
		text_copy(layer->name, sizeof(layer->name), "startup");
	}
	return result < 0 ? result
			  : look_target(look, show->config, play->selected, &layer->target, error);
}

static bool has_scene(const struct family *family, const char *scene)
{
	for (size_t i = 0; i < family->count; i++)
		if (same_word(family->members[i]->scene, scene))
			return true;
	return false;
}

static int add_companion(const struct show *show, struct family *family, const char *scene,
			 struct error *error)
{
	const struct layer *head = family->members[0];
	const struct play play = {
		.scene = scene,
		.selected = head->selected,
		.is_startup = head->priority == STARTUP_PRIORITY,
	};

	if (family->count == MOST_LAYERS)
		return refuse(error, "with starts more than %d layers", MOST_LAYERS);

	struct layer *layer = layer_new(LAYER_SCENE, head->start);

	if (!layer)
		return out_of_memory(error);
	family->members[family->count++] = layer;

	const int result = fill(show, layer, &play, error);

	/* In a layer that the family has already, it would replace its own kin. */
	for (size_t i = 0; result == 0 && !play.is_startup && i + 1 < family->count; i++)
		if (same_word(family->members[i]->name, layer->name))
			snprintf(layer->name, sizeof(layer->name), "%.30s/%.30s", head->name,
				 layer->scene);
	return result;
}

static int gather_family(const struct show *show, struct family *family, struct error *error)
{
	char name[NAME_SIZE + 1];
	enum look_key culprit = KEY_WITH;
	int result = look_check_scenes(&family->members[0]->look, show->config, &culprit, error);

	for (size_t i = 0; result == 0 && i < family->count; i++) {
		struct layer *layer = family->members[i];
		const uint64_t lifetime = look_lifetime(&layer->look);

		layer->end = lifetime == NEVER ? NEVER : layer->start + lifetime;
		if (layer->look.engine == ENGINE_CHIP && !show->one_shot &&
		    layer->look.effect->next_change(&layer->look, 0) != NEVER)
			result = refuse(error,
					"ledd draws every effect itself; use engine=auto or host");
		for (const char *list = layer->look.with;
		     result == 0 && list_next(&list, name, sizeof(name));)
			if (!has_scene(family, name))
				result = add_companion(show, family, name, error);
	}
	return result;
}

int show_start_layer(struct show *show, struct layer *layer, uint64_t now, struct error *error)
{
	struct family family = {{layer}, 1};
	int result = gather_family(show, &family, error);

	if (result == 0)
		result = stack_make_room(show, family.members, family.count, error);
	if (result < 0) {
		for (size_t i = 0; i < family.count; i++)
			layer_free(family.members[i]);
		return result;
	}

	const uint64_t age = layer->age ? layer->age : ++show->last_age;

	layer->age = age;
	for (size_t i = 1; i < family.count; i++) {
		family.members[i]->age = ++show->last_age;
		family.members[i]->parent = age;
	}
	for (size_t i = 0; i < family.count; i++)
		stack_add(show, family.members[i], now);
	return 0;
}

int show_play(struct show *show, const struct play *play, uint64_t now, struct error *error)
{
	struct layer *layer = layer_new(LAYER_SCENE, play->start);
	int result = layer ? fill(show, layer, play, error) : out_of_memory(error);

	if (result == 0 && layer->target.count == 0)
		result = refuse(error, "there is nothing to light: no device is configured");
	if (result == 0)
		return show_start_layer(show, layer, now, error);
	layer_free(layer);
	return result;
}

void show_start_startup(struct show *show, uint64_t now)
{
	const struct play play = {
		.scene = show->config->startup,
		.selected = NO_DEVICE,
		.start = now,
		.is_startup = true,
	};
	struct error unused;

	for (size_t i = 0; i < show->layer_count; i++)
		if (show->layers[i]->priority == STARTUP_PRIORITY && !show->layers[i]->ending)
			return;
	if (play.scene[0])
		show_play(show, &play, now, &unused);
}

void show_follow(struct show *show, struct layer *layer, uint64_t now)
{
	const struct play play = {
		.scene = layer->look.then,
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

void show_exit(struct show *show, uint64_t now)
{
	const struct play play = {
		.scene = show->config->exit_scene,
		.overrides = "fade=none",
		.selected = NO_DEVICE,
		.start = now,
	};
	struct error unused;

	if (show->config->on_exit == EXIT_HOLD)
		return;
	stack_clear(show, NO_DEVICE);
	if (show->config->on_exit == EXIT_SCENE)
		show_play(show, &play, now, &unused);
	show_render(show, now);
}
