#include "layers/play.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "layers/content.h"
#include "layers/offload.h"
#include "util/clock.h"
#include "util/text.h"

/* The layers of one request, and those that their `with` starts, and theirs. */
struct family {
	struct stack *stack;
	struct layer **members;
	size_t count;
	size_t room;
};

static const struct layer startup = {.name = "startup"};
static const struct heritage of_startup = {&startup, .priority = STARTUP_PRIORITY};

/* Returns what builds the scene of the layer's `then`. */
static struct play play_after(const struct config *config, const struct layer *layer)
{
	return (struct play){
		.scene = layer->params.then,
		.selected = layer->source.selected,
		.start = layer->start,
		.heritage.from = layer,
		.heritage.priority = layer->priority,
		.heritage.target = layer->params.target,
		.heritage.lost = layer_lost(layer, config),
	};
}

struct play play_again(const struct config *config, const struct layer *layer)
{
	struct play play = play_after(config, layer);

	play.verb = layer->source.verb;
	play.scene = layer->source.scene;
	play.words = layer->source.words;
	/* What its own section said may be gone from the files by then. */
	if (layer->params.given[KEY_PRIORITY] && layer->priority != STARTUP_PRIORITY)
		play.heritage.priority = DEFAULT_PRIORITY;
	if (layer->params.given[KEY_TARGET])
		play.heritage.target = NULL;
	return play;
}

static void inherit(struct layer *layer, const struct heritage *heritage)
{
	text_copy(layer->name, sizeof(layer->name), heritage->from->name);
	layer->serial = heritage->from->serial;
	layer->parent = heritage->from->parent;
	layer->request = heritage->from->request;
	layer->client = heritage->from->client;
	layer->unnamed = heritage->from->unnamed;
	if (!layer->params.given[KEY_PRIORITY] || heritage->priority == STARTUP_PRIORITY)
		layer->priority = heritage->priority;
	layer_yield(layer, &heritage->lost);
}

static bool is_direct(const struct play *play)
{
	return play->verb && *play->verb;
}

static int fill_scene(const struct config *config, struct layer *layer, const struct play *play,
		      struct error *error)
{
	const struct section *scene = scenes_find(config, play->scene);
	struct scene_params *params = &layer->params;
	enum scene_key culprit = KEY_EFFECT;
	int result = scenes_apply(params, config, play->scene, error);

	if (result < 0)
		return result;
	result = params_finish(params, &culprit, error);
	if (result < 0)
		return result;
	text_copy(layer->source.scene, sizeof(layer->source.scene),
		  scene ? scene->name : effect_find(play->scene)->name);
	text_copy(layer->name, sizeof(layer->name),
		  params->layer[0] ? params->layer : layer->source.scene);
	if (!params->target && play->heritage.target) {
		params->target = strdup(play->heritage.target);
		if (!params->target)
			return out_of_memory(error);
	}
	if (play->skips_missing && params->target)
		target_drop_missing(config, play->selected, params->target);
	result = scenes_resolve_target(params, config, play->selected, &layer->target, error);
	if (result < 0 || layer->target.count > 0)
		return result;
	return refuse(error, "there is nothing to light: no device is configured");
}

static int fill_direct(struct layer *layer, const char *verb, struct error *error)
{
	struct scene_params *params = &layer->params;
	enum scene_key culprit = KEY_EFFECT;

	if (!params->given[KEY_EFFECT] && effect_find(verb))
		params->effect = effect_find(verb);
	text_copy(layer->source.verb, sizeof(layer->source.verb), verb);
	text_copy(layer->name, sizeof(layer->name), params->layer[0] ? params->layer : "manual");
	layer->unnamed = !params->layer[0];
	for (size_t i = 0; i < params->step_count; i++)
		palette_settle(&params->steps[i].palette,
			       target_color_width(layer->target.pixels, layer->target.count),
			       false);
	return params_finish(params, &culprit, error);
}

int play_build_from(const struct config *config, const struct play *play,
		    struct arguments *arguments, struct layer **built, struct error *error)
{
	struct layer *layer = layer_new(is_direct(play) ? LAYER_DIRECT : LAYER_SCENE, play->start);

	*built = NULL;
	if (!layer)
		return out_of_memory(error);
	layer->params = arguments->params;
	layer->target = arguments->target;
	layer->source.words = arguments->words;
	layer->source.selected = play->selected;
	arguments->params = params_default();
	arguments->target = (struct target){0};
	arguments->words = NULL;

	const int result = is_direct(play) ? fill_direct(layer, play->verb, error)
					   : fill_scene(config, layer, play, error);

	if (result < 0) {
		layer_free(layer);
		return result;
	}
	layer->priority = (int)layer->params.priority;
	if (play->heritage.from)
		inherit(layer, &play->heritage);
	layer->age = arguments_have(arguments, KEY_AGE) ? arguments->age : arguments->elapsed;
	layer_skip(layer, arguments->elapsed);
	layer_set_end(layer);
	*built = layer;
	return 0;
}

int play_build(const struct config *config, const struct play *play, struct layer **layer,
	       struct error *error)
{
	static const struct syntax pairs = {OPERANDS_PAIRS, 1, MAX_WORDS, KEYS_OF_PAIRS};
	static const struct syntax keys = {OPERANDS_NONE, 0, 0, KEYS_OF_PLAY};
	const char *verb = is_direct(play) ? play->verb : play->scene;
	const struct reader reader = {config,	      play->selected,	   verb,
				      "KEY=VALUE...", play->skips_missing, error};
	CLEANUP(text_free) char *words = strdup(or_empty(play->words));
	CLEANUP(arguments_free) struct arguments arguments = {0};
	struct token tokens[MAX_WORDS];

	*layer = NULL;
	if (!words)
		return out_of_memory(error);

	const int result = arguments_read(&reader, is_direct(play) ? &pairs : &keys, words, tokens,
					  &arguments);

	return result < 0 ? result : play_build_from(config, play, &arguments, layer, error);
}

static int build_elapsed(const struct config *config, struct play play, uint64_t elapsed,
			 struct layer **layer, struct error *error)
{
	char words[48];

	snprintf(words, sizeof(words), "elapsed=%" PRIu64 "ms", elapsed / MILLISECOND);
	play.words = elapsed ? words : NULL;
	return play_build(config, &play, layer, error);
}

int play_skip_ended(const struct config *config, struct layer **layer, struct error *error)
{
	char mark[NAME_SIZE] = "";
	uint64_t left_at_mark = 0;

	for (size_t steps = 0;; steps++) {
		struct layer *old = *layer;

		if (!old->params.then[0] || !old->elapsed || old->elapsed < layer_lifetime(old))
			return 0;

		uint64_t left = old->elapsed - layer_lifetime(old);

		/* A walk that is longer than the list of scenes goes round a circle. */
		if (steps == config->scene_count) {
			text_copy(mark, sizeof(mark), old->params.then);
			left_at_mark = left;
		} else if (left < left_at_mark && same_word(mark, old->params.then)) {
			left %= left_at_mark - left;
		}

		const uint64_t age = old->age;
		const int result =
			build_elapsed(config, play_after(config, old), left, layer, error);

		layer_free(old);
		if (result < 0)
			return result;
		(*layer)->age = age;
	}
}

/* PARENT/SCENE. If that is too long, its start, and a hash of the whole to keep it apart. */
static void name_after_parent(struct layer *layer, const struct layer *parent)
{
	char whole[2 * NAME_SIZE];

	snprintf(whole, sizeof(whole), "%s/%s", parent->name, layer->source.scene);
	if (text_copy(layer->name, sizeof(layer->name), whole))
		return;
	text_copy(layer->name, sizeof(layer->name) - strlen("~12345678"), whole);
	text_append(layer->name, sizeof(layer->name), "~%08x", (unsigned)word_hash(whole));
}

/* Whether the scene plays in a member, or in a layer whose `with` has led to the first member. */
static bool has_scene(const struct family *family, const char *scene)
{
	const struct layer *elder = family->members[0];

	for (size_t i = 0; i < family->count; i++)
		if (same_word(family->members[i]->source.scene, scene))
			return true;
	for (size_t i = 0; i < MAX_LAYERS && (elder = stack_parent(family->stack, elder)); i++)
		if (same_word(elder->source.scene, scene))
			return true;
	return false;
}

/* Adds a layer of the scene, unless the family has one. */
static int add_companion(struct family *family, const struct layer *parent, const char *scene,
			 uint64_t now, struct error *error)
{
	const bool is_startup = parent->priority == STARTUP_PRIORITY;
	struct play play = {
		.scene = scene, .selected = parent->source.selected, .start = parent->start};
	struct layer *layer = NULL;

	if (has_scene(family, scene))
		return 0;
	if (family->count == family->room)
		return refuse(error, "with starts more than %d layers", MAX_LAYERS);
	if (is_startup)
		play.heritage = of_startup;

	int result = build_elapsed(family->stack->config, play, parent->elapsed, &layer, error);

	if (result < 0)
		return result;
	result = play_skip_ended(family->stack->config, &layer, error);
	if (result < 0)
		return result;
	layer->serial = ++family->stack->last_serial;
	layer->parent = parent->serial;
	layer->request = parent->request;
	/* After a reload it may be over already, and must not show up just to fade out. */
	if (layer->end <= now)
		layer->params.fade = 0;
	/* It ends with one connection, so it must not replace the companion of another's scene. */
	if (family->members[0]->client)
		name_after_parent(layer, parent);
	/* Under a name that the family has already, it would replace that member. */
	for (size_t i = 0; !is_startup && i < family->count; i++)
		if (same_word(family->members[i]->name, layer->name))
			name_after_parent(layer, parent);
	family->members[family->count++] = layer;
	return 0;
}

int play_check(const struct config *config, const struct layer *layer, struct error *error)
{
	const int result = scenes_check_with(&layer->params, config, error);

	return result < 0 ? result
			  : scenes_check_then(&layer->params, config, &layer->target, error);
}

static int gather_family(struct family *family, bool is_strict, uint64_t now, struct error *error)
{
	char name[NAME_SIZE + 1];
	const int checked = play_check(family->stack->config, family->members[0], error);

	if (checked < 0)
		return checked;
	for (size_t i = 0; i < family->count; i++) {
		const struct layer *member = family->members[i];

		if (is_strict && member->params.engine == ENGINE_CHIP && layer_moves(member) &&
		    offload_judge(family->stack->config, member, error) < 0)
			return refuse(error, "%s" HOST_REMEDY, error->text);
		for (const char *list = member->params.with;
		     list_next(&list, name, sizeof(name));) {
			const int result = add_companion(family, member, name, now, error);

			if (result < 0)
				return result;
		}
	}
	return 0;
}

int play_find_devices(const struct config *config, struct layer *layer, bool *devices,
		      struct error *error)
{
	struct stack empty = {.config = config};
	struct layer *members[MAX_LAYERS] = {layer};
	struct family family = {&empty, members, 1, MAX_LAYERS};
	const int result = gather_family(&family, true, 0, error);

	for (size_t i = 0; i < family.count; i++) {
		target_mark_devices(&family.members[i]->target, devices);
		if (i > 0)
			layer_free(family.members[i]);
	}
	return result;
}

/*
 * A scene with `age` or `elapsed` counts as asked for that long ago. So one that was switched off
 * stays hidden when its client asks for it again, as after a restart.
 */
static uint64_t backdate(const struct stack *stack, const struct layer *layer)
{
	const uint64_t wall = layer->asked_at + stack->wall_offset;
	uint64_t request = layer->serial;

	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		const struct control *control = controls_at(&stack->controls, at.channel);
		const uint64_t off =
			control->off > control->all_off ? control->off : control->all_off;

		if (off && control->hidden_at <= wall && wall - control->hidden_at < layer->age)
			request = earlier(request, off - 1);
	}
	return request;
}

/* A new value for a client's scene is no new request, so it does not light what is off. */
static uint64_t request_of(const struct stack *stack, const struct layer *layer)
{
	for_each_layer (old, stack)
		if (layer->client && old->client == layer->client && !old->fade.ending &&
		    same_word(old->name, layer->name) &&
		    old->params.effect == layer->params.effect &&
		    scene_key_is_used(KEY_VALUE, layer->params.effect))
			return old->request;
	return layer->priority < DEFAULT_PRIORITY ? 0 : backdate(stack, layer);
}

static int start_family(struct family *family, bool is_strict, uint64_t now, struct error *error)
{
	struct stack *stack = family->stack;
	const size_t new_count = family->members[0]->serial ? 0 : family->count;

	for (size_t i = 0; i < new_count; i++) {
		family->members[i]->serial = ++stack->last_serial;
		family->members[i]->request = request_of(stack, family->members[i]);
	}

	int result = gather_family(family, is_strict, now, error);

	if (result < 0)
		return result;
	result = stack_make_room(stack, family->members, family->count, error);
	if (result < 0)
		return result;
	for (size_t i = 0; i < new_count; i++)
		content_remember_colors(stack, family->members[i], now);
	stack_add(stack, family->members, family->count, now);
	return 0;
}

int play_start_all(struct stack *stack, struct layer **layers, size_t count, bool is_strict,
		   uint64_t now, struct error *error)
{
	struct family family = {stack, layers, count, count - 1 + MAX_LAYERS};
	const int result = count ? start_family(&family, is_strict, now, error) : 0;

	for (size_t i = 0; result < 0 && i < family.count; i++)
		layer_free(layers[i]);
	return result;
}

int play_start(struct stack *stack, struct layer *layer, bool is_strict, uint64_t now,
	       struct error *error)
{
	return play_start_all(stack, (struct layer *[MAX_LAYERS]){layer}, 1, is_strict, now, error);
}

/* For a scene that no request asked for: nobody would hear of a refusal. */
static bool try_play(struct stack *stack, const struct play *play, uint64_t now)
{
	struct layer *layer = NULL;

	return play->scene[0] && play_build(stack->config, play, &layer, NO_MESSAGE) == 0 &&
	       play_start(stack, layer, false, now, NO_MESSAGE) == 0;
}

static struct layer *find_startup(const struct stack *stack)
{
	for_each_layer (layer, stack)
		if (layer->priority == STARTUP_PRIORITY && !layer->fade.ending)
			return layer;
	return NULL;
}

void play_replace_startup(struct stack *stack, uint64_t now)
{
	const struct play play = {.scene = stack->config->startup,
				  .selected = NO_DEVICE,
				  .start = now,
				  .heritage = of_startup};

	if (try_play(stack, &play, now))
		return;
	while (find_startup(stack))
		stack_end(stack, find_startup(stack), now);
}

void play_startup(struct stack *stack, uint64_t now)
{
	const struct layer *layer = find_startup(stack);

	if (!layer || layer->trimmed)
		play_replace_startup(stack, now);
}

void play_follow_expired(struct stack *stack, uint64_t now)
{
	struct layer *layer = NULL;

	for (size_t i = 0; (layer = stack_at(stack, i++));) {
		if (layer->end > now)
			continue;

		struct play play = play_after(stack->config, layer);

		/* After a long stall, a loop of scenes is not played out to catch up. */
		play.start = now - layer->end > SECOND ? now : layer->end;
		if (layer->fade.ending || !try_play(stack, &play, now))
			stack_end(stack, layer, now);
		i = 0;
	}
}

void play_renew_companions(struct stack *stack, uint64_t now)
{
	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack_at(stack, i);

		if (!layer->source.with_changed || layer->fade.ending)
			continue;

		const struct play play = play_again(stack->config, layer);

		layer->source.with_changed = false;
		try_play(stack, &play, now);
		i = stack->count;
	}
}

int play_check_exit_scene(const struct config *config, struct error *why)
{
	const struct play play = {.scene = config->exit_scene, .selected = NO_DEVICE};
	struct layer *layer = NULL;
	const bool moves = play_build(config, &play, &layer, why) == 0 && layer_moves(layer);
	const int result = moves ? offload_judge(config, layer, why) : 0;

	layer_free(layer);
	if (result >= 0)
		return result;

	const struct error reason = *why;

	for (size_t i = 0; i < config->device_count; i++)
		device_name_modes(&config->devices[i], reason.text, why);
	return result;
}
