/* [scene] sections. They are kept as text, and checked here once so that playing cannot fail. */
#include "config/scenes.h"

#include <stdlib.h>
#include <string.h>

#include "config/keys.h"
#include "config/spelling.h"
#include "config/warnings.h"
#include "util/text.h"

/* How far `then` is followed in advance; it may go round for ever. */
#define MAX_LINKS 8
/* A scene's models are those that `like` leads through. The limit also ends a circle of them. */
#define MAX_MODELS 16

const struct section *scenes_find(const struct config *config, const char *name)
{
	return sections_find_named(&config->sections, SECTION_SCENE, name);
}

int scenes_check_name(const struct config *config, const char *name, struct error *error)
{
	struct nearest nearest = {.word = name};

	if (effect_find(name) || scenes_find(config, name))
		return 0;
	for (size_t i = 0; i < config->scene_count; i++)
		nearest_consider(&nearest, config->scenes[i]->name);
	for (const struct effect *effect = scene_effects; effect->name; effect++)
		nearest_consider(&nearest, effect->name);
	error_set(error, "there is no scene '%.40s'", name);
	return nearest_refuse(&nearest, "; 'ledctl list' names them", error);
}

int scenes_check_playable(const struct config *config, const char *name, struct error *error)
{
	const struct effect *effect = scenes_find(config, name) ? NULL : effect_find(name);

	if (effect && scene_key_is_used(KEY_STEP, effect))
		return refuse(error,
			      "the effect %s cannot play by itself; name a scene that has steps",
			      effect->name);
	return scenes_check_name(config, name, error);
}

/* Returns the scene that this one is like, or NULL. Its own name means the one that it replaces. */
static const struct section *find_model(const struct config *config, const struct section *scene)
{
	const struct entry *like = section_entry(scene, "like");

	if (like && same_word(like->value, scene->name))
		return sections_find_named(&config->sections, SECTION_REPLACED, scene->name);
	return like ? scenes_find(config, like->value) : NULL;
}

static int apply_entries(struct scene_params *params, const struct section *scene,
			 struct error *error)
{
	bool overridden[KEY_COUNT];

	params_overridden(params, overridden);
	for (size_t i = 0; i < scene->entry_count; i++) {
		const struct entry *entry = &scene->entries[i];
		const int key = scene_key_find(entry->key);

		if (same_word(entry->key, "like") || (key >= 0 && overridden[key]))
			continue;
		if (key < 0 || scene_key_set((enum scene_key)key, entry->value, params, error) < 0)
			return -EINVAL;
	}
	return 0;
}

/* Returns the effect that the scene or a model of it names, or that the last is like, or NULL. */
static const struct effect *find_effect(const struct config *config, const struct section *scene)
{
	const struct entry *name = NULL;

	for (unsigned i = 0; scene && i <= MAX_MODELS; i++, scene = find_model(config, scene)) {
		name = section_entry(scene, "effect");
		if (name)
			break;
		name = section_entry(scene, "like");
	}
	return name ? effect_find(name->value) : NULL;
}

int scenes_apply(struct scene_params *params, const struct config *config, const char *name,
		 struct error *error)
{
	const struct section *scene = scenes_find(config, name);
	const struct effect *effect = scene ? find_effect(config, scene) : effect_find(name);

	if (!scene && !effect)
		return scenes_check_name(config, name, error);
	/* The effect comes first, since it decides which keys stand for each other. */
	if (effect && !params->given[KEY_EFFECT])
		params->effect = effect;
	for (unsigned i = 0; scene && i <= MAX_MODELS; i++, scene = find_model(config, scene))
		if (apply_entries(params, scene, error) < 0)
			return -EINVAL;
	return 0;
}

bool scenes_read(struct scene_params *params, const struct config *config, const char *name)
{
	enum scene_key culprit = KEY_EFFECT;

	*params = params_default();
	return scenes_apply(params, config, name, NO_MESSAGE) == 0 &&
	       params_finish(params, &culprit, NO_MESSAGE) == 0;
}

static int check_colors(const struct scene_params *params, const struct config *config,
			const struct target *target, struct error *error)
{
	/* An effect's own colours suit any pixel. */
	if (params->given[KEY_COLOR] && target_check_palette(config, target->pixels, target->count,
							     &params->palette, error) < 0)
		return -EINVAL;
	for (size_t i = 0; i < params->step_count; i++)
		if (target_check_palette(config, target->pixels, target->count,
					 &params->steps[i].palette, error) < 0)
			return -EINVAL;
	return 0;
}

int scenes_resolve_target(struct scene_params *params, const struct config *config, int selected,
			  struct target *target, struct error *error)
{
	const int result = target_parse(config, selected, params->target ? params->target : "all",
					target, error);

	if (result < 0)
		return result;

	const unsigned width = target_color_width(target->pixels, target->count);

	palette_settle(&params->palette, width, params->effect->spreads_colors);
	for (size_t i = 0; i < params->step_count; i++)
		palette_settle(&params->steps[i].palette, width, false);
	return check_colors(params, config, target, error);
}

int scenes_check_with(const struct scene_params *params, const struct config *config,
		      struct error *error)
{
	char name[NAME_SIZE + 1];

	for (const char *list = params->with; list_next(&list, name, sizeof(name));)
		if (scenes_check_playable(config, name, error) < 0)
			return -EINVAL;
	return 0;
}

int scenes_check_then(const struct scene_params *params, const struct config *config,
		      const struct target *target, struct error *error)
{
	char name[NAME_SIZE];

	if (params->then[0] && scenes_check_playable(config, params->then, error) < 0)
		return -EINVAL;
	text_copy(name, sizeof(name), params->then);
	for (unsigned link = 0; name[0] && link < MAX_LINKS; link++) {
		CLEANUP(params_free) struct scene_params next = params_default();

		/* A scene that is wrong in itself has its own diagnostics. */
		if (scenes_apply(&next, config, name, error) < 0 || next.target)
			return 0;
		if (check_colors(&next, config, target, error) < 0)
			return refuse(error, "then: '%s' would play on the same target, and %s",
				      name, error->text);
		text_copy(name, sizeof(name), next.then);
	}
	return 0;
}

static bool is_good(const struct config *config, enum scene_key key, const char *value,
		    struct error *error)
{
	CLEANUP(params_free) struct scene_params params = params_default();
	CLEANUP(target_free) struct target target = {0};

	return scene_key_set(key, value, &params, error) == 0 &&
	       (!params.target ||
		target_parse(config, NO_DEVICE, params.target, &target, error) == 0);
}

void scenes_part_words(struct config *config, const struct section *section)
{
	for (size_t i = 0; !section->shipped && i < section->entry_count; i++) {
		struct entry *entry = &section->entries[i];
		const int key = scene_key_find(entry->key);
		char parted[LINE_SIZE];
		struct error why;

		if (key < 0 || !strchr(entry->value, ' ') ||
		    is_good(config, (enum scene_key)key, entry->value, &why))
			continue;
		text_copy(parted, sizeof(parted), entry->value);
		words_join(parted);
		if (!is_good(config, (enum scene_key)key, parted, NO_MESSAGE))
			continue;
		words_join(entry->value);
		diagnostics_add(&config->sections.warnings, entry->origin,
				"warning: %s is read as %.60s, since %s", entry->key, parted,
				why.text);
	}
}

void scenes_check_params(struct scene_params *params, bool is_complete, struct config *config,
			 const struct section *section, struct target *target)
{
	enum scene_key culprit = KEY_EFFECT;
	struct error error;

	if (is_complete && params_finish(params, &culprit, &error) < 0)
		section_fault(section, scene_keys[culprit].name, "%s", error.text);
	if (params->target &&
	    scenes_resolve_target(params, config, NO_DEVICE, target, &error) == -EINVAL)
		section_fault(section, "target", "%s", error.text);
	if (scenes_check_with(params, config, &error) < 0)
		section_fault(section, "with", "%s", error.text);
	if (scenes_check_then(params, config, target, &error) < 0)
		section_fault(section, "then", "%s", error.text);
	if (section->shipped || config->sections.faults.count > 0)
		return;
	/* Without a target it plays on all, which cannot be refused. */
	if (!params->target)
		scenes_resolve_target(params, config, NO_DEVICE, target, &error);
	warn_of_scene(section, params, target->count);
}

static int check_like(const struct config *config, const struct section *scene, struct error *error)
{
	const struct entry *like = section_entry(scene, "like");
	const struct section *chain[MAX_MODELS + 1] = {scene};
	const struct section *model = find_model(config, scene);

	if (!like || (!model && effect_find(like->value)))
		return 0;
	if (!model && same_word(like->value, scene->name))
		return refuse(error, "like makes a circle: '%s' is like itself", like->value);
	if (!model)
		return scenes_check_name(config, like->value, error);
	error_set(error, "like makes a circle: %s", scene->name);
	for (size_t count = 1; model; count++, model = find_model(config, model)) {
		if (count > MAX_MODELS)
			return refuse(error, "like leads through more than %d scenes", MAX_MODELS);
		error_append(error, ", %s", model->name);
		for (size_t i = 0; i < count; i++)
			if (chain[i] == model)
				return -EINVAL;
		chain[count] = model;
	}
	return 0;
}

static void check_scene(struct config *config, const struct section *scene)
{
	static const struct section_key keys[] = {{.name = "like"}, {0}};
	CLEANUP(params_free) struct scene_params params = params_default();
	CLEANUP(target_free) struct target target = {0};
	bool is_complete = keys_read(scene, keys, &params);
	struct error error;

	if (check_like(config, scene, &error) < 0) {
		section_fault(scene, "like", "%s", error.text);
		is_complete = false;
	}
	/* This adds the keys of its models, whose faults have their own diagnostics. */
	is_complete = is_complete && scenes_apply(&params, config, scene->name, &error) == 0;
	scenes_check_params(&params, is_complete, config, scene, &target);
}

void scenes_load(struct config *config)
{
	config->scenes = config->sections.of[SECTION_SCENE].list;
	config->scene_count = config->sections.of[SECTION_SCENE].count;
	for (size_t i = 0; i < config->scene_count; i++)
		scenes_part_words(config, config->scenes[i]);
	for (size_t i = 0; i < config->scene_count; i++)
		check_scene(config, config->scenes[i]);
}
