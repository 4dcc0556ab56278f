#include "protocol/handlers.h"

#include "layers/next.h"
#include "layers/switch.h"
#include "protocol/advice.h"
#include "protocol/describe.h"
#include "protocol/verbs.h"
#include "util/clock.h"
#include "util/text.h"

static int build(struct request *request, const struct config *config, enum layer_kind kind,
		 const char *name)
{
	const struct play play = {.scene = name, .selected = request->selected};
	const int result = play_build_from(config, kind, &play, &request->arguments,
					   &request->layer, request->error);

	return result < 0 ? result : play_check(config, request->layer, request->error);
}

int change_prepare_pairs(struct request *request, const struct config *config)
{
	return build(request, config, LAYER_DIRECT, request->verb->name);
}

int change_prepare_play(struct request *request, const struct config *config)
{
	return build(request, config, LAYER_SCENE, request->arguments.names[0].text);
}

/* Takes the layer out of the request, to start now. Returns NULL if the request is only a check. */
static struct layer *take_layer(struct request *request)
{
	struct session *session = request->session;
	struct layer *layer = request->layer;

	advice_on_layer(request, layer);
	if (request->mode == MODE_CHECK)
		return NULL;
	request->layer = NULL;
	layer->start = layer->asked_at = layer->tempo.at = request->now;
	layer_set_end(layer);
	if (!arguments_have(&request->arguments, KEY_UNTIL))
		return layer;
	if (!session->client)
		session->client = ++request->show->stack.last_serial;
	layer->client = session->client;
	return layer;
}

static bool is_strict(const struct request *request)
{
	return request->show->offload.policy != OFFLOAD_NEVER;
}

int change_start(struct request *request)
{
	struct stack *stack = &request->show->stack;
	struct layer *layer = take_layer(request);

	if (!layer)
		return 0;

	const int result =
		play_start(stack, layer, is_strict(request), request->now, request->error);

	/* What has elapsed in full is not to show until the next tick. */
	if (result == 0 && request->arguments.elapsed)
		play_follow_expired(stack, request->now);
	return result;
}

static int check_scene(const struct request *request, const struct config *config, const char *name)
{
	const struct play play = {
		.scene = name, .words = request->arguments.words, .selected = request->selected};
	struct layer *layer = NULL;

	if (same_word(name, NO_SCENE))
		return 0;

	int result = play_build(config, LAYER_SCENE, &play, &layer, request->error);

	if (result < 0)
		return result;
	result = play_check(config, layer, request->error);
	layer_free(layer);
	return result;
}

int change_prepare_next(struct request *request, const struct config *config)
{
	struct arguments *arguments = &request->arguments;
	const char *target = arguments->params.target ? arguments->params.target : "all";

	/* The keys must suit each scene, or a button would stick at that place in its list. */
	for (size_t i = 0; i < arguments->name_count; i++) {
		const int result = check_scene(request, config, arguments->names[i].text);

		if (result < 0)
			return result;
	}
	return target_parse(config, request->selected, target, &arguments->target, request->error);
}

static int play_next(struct request *request, struct next *next)
{
	const struct arguments *arguments = &request->arguments;
	struct stack *stack = &request->show->stack;

	next_find(stack, next);

	/* For `none`, the layer is another scene's, to check the keys. */
	const size_t scene = next_is_none(next) ? next->index == 0 : next->index;
	const int result = build(request, stack->config, LAYER_SCENE, next->scenes[scene].text);

	if (result < 0)
		return result;
	/* So that it replaces by pixels, as a set does, and two targets can play one scene. */
	request->layer->unnamed = !arguments_have(arguments, KEY_LAYER);

	struct layer *layer = take_layer(request);

	if (!layer)
		return 0;
	return next_play(stack, next, layer, is_strict(request), request->now, request->error);
}

int change_next(struct request *request)
{
	struct arguments *arguments = &request->arguments;
	struct target target = arguments->target;
	struct next next = {.scenes = arguments->names,
			    .count = arguments->name_count,
			    .target = &target,
			    .has_target = arguments_have(arguments, KEY_TARGET)};

	/* The layer resolves a target of its own. */
	arguments->target = (struct target){0};

	const int result = play_next(request, &next);

	target_free(&target);
	return result;
}

/* Returns NEVER if the request has no fade. */
static uint64_t fade_of(const struct arguments *arguments)
{
	return arguments_have(arguments, KEY_FADE) ? arguments->params.fade : NEVER;
}

int change_stop(struct request *request)
{
	struct stack *stack = &request->show->stack;
	const char *name = request->arguments.names[0].text;
	const bool all = same_word(name, "all");

	advice_on_stop(request, name);
	stack_stop(stack, all ? NULL : name, fade_of(&request->arguments), request->now);
	if (all) {
		switch_forget(stack, NO_DEVICE);
		play_startup(stack, request->now);
	}
	return 0;
}

static enum color_change color_change_of(const struct arguments *arguments)
{
	if (!arguments_have(arguments, KEY_LIGHT_COLOR))
		return COLOR_STAYS;
	if (arguments->raises_color)
		return COLOR_RAISED;
	return arguments->kelvin_step ? COLOR_STEPPED : COLOR_GIVEN;
}

/* The result borrows from the request. */
static struct switching switching_of(const struct request *request)
{
	const struct arguments *arguments = &request->arguments;

	return (struct switching){
		.text = arguments->params.target,
		.target = arguments->target,
		.selected = request->selected,
		.fade = fade_of(arguments),
		.color_change = color_change_of(arguments),
		.color = arguments->color,
		.kelvin_step = arguments->kelvin_step,
		.scene = arguments_have(arguments, KEY_LIGHT_SCENE) ? arguments->scene : NULL,
		.dims = arguments_have(arguments, KEY_LIGHT_BRIGHTNESS),
		.brightness = arguments->brightness,
	};
}

int change_off(struct request *request)
{
	const struct switching switching = switching_of(request);
	const bool is_bare = request->arguments.name_count == 0;

	switch_off(&request->show->stack, &switching, is_bare, request->now);
	return 0;
}

int change_prepare_on(struct request *request, const struct config *config)
{
	struct arguments *arguments = &request->arguments;
	const struct palette color = {.colors = &arguments->color, .count = 1};

	if (arguments->target.count == 0)
		return refuse(request->error, "there is nothing to light: no device is configured");
	return target_check_palette(config, arguments->target.pixels, arguments->target.count,
				    &color, request->error);
}

static int switch_on_or_over(struct request *request, bool toggles)
{
	struct stack *stack = &request->show->stack;
	const struct switching switching = switching_of(request);
	struct layer lit = {
		.priority = DEFAULT_PRIORITY, .unnamed = true, .target = switching.target};

	lit.params = params_default();
	advice_on_layer(request, &lit);
	if (request->mode == MODE_CHECK)
		return 0;
	if (!toggles || !switch_is_on(stack, &switching, request->now))
		return switch_on(stack, &switching, request->now, request->error);
	switch_off(stack, &switching, false, request->now);
	return 0;
}

int change_on(struct request *request)
{
	return switch_on_or_over(request, false);
}

int change_toggle(struct request *request)
{
	return switch_on_or_over(request, true);
}

static int tell_brightness(struct request *request, int light)
{
	struct show *show = request->show;

	request->answer->followup = FOLLOWUP_ANSWER;
	if (light == ALL_LIGHTS)
		return request_give(request,
				    json_pack("{so}", "lights",
					      describe_light_states(show, true, request->now)));

	const uint16_t level =
		light == NO_LIGHT
			? show->brightness
			: controls_brightness(&show->stack.controls, &show->config->lights[light]);

	return request_give(request, json_pack("{so}", "brightness", describe_percent(level)));
}

int change_brightness(struct request *request)
{
	const struct arguments *arguments = &request->arguments;
	const uint64_t fade = arguments->params.fade;
	struct show *show = request->show;

	if (!arguments_have(arguments, KEY_LIGHT_BRIGHTNESS))
		return tell_brightness(request, arguments->light);
	if (arguments->light != NO_LIGHT) {
		switch_dim(&show->stack, &arguments->target, arguments->brightness, fade,
			   request->now);
		return 0;
	}
	show->stack.lasting_changes++;
	show_set_brightness(show, level_change_apply(arguments->brightness, show->brightness), fade,
			    request->now);
	for (size_t i = 0; i < show->config->device_count; i++)
		show->stack.touched[i] = true;
	return 0;
}
