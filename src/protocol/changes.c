#include "protocol/handlers.h"

#include "layers/next.h"
#include "layers/switch.h"
#include "protocol/advice.h"
#include "protocol/describe.h"
#include "protocol/verbs.h"
#include "util/text.h"

/* Builds the request's layer, of a scene or with NULL of its pairs. */
static int build(struct request *request, const struct config *config, const char *scene)
{
	const struct play play = {.verb = scene ? NULL : request->verb->name,
				  .scene = scene,
				  .selected = request->selected};
	int result = play_build_from(config, &play, &request->arguments, &request->layer,
				     request->error);

	if (result < 0)
		return result;
	result = play_skip_ended(config, &request->layer, request->error);
	return result < 0 ? result : play_check(config, request->layer, request->error);
}

int change_prepare(struct request *request, const struct config *config)
{
	const bool is_scene = request->verb->syntax.operands == OPERANDS_SCENE;

	return build(request, config, is_scene ? request->arguments.names[0].text : NULL);
}

int change_start(struct request *request)
{
	struct stack *stack = &request->show->stack;
	struct session *session = request->session;
	struct layer *layer = request->layer;

	advice_on_layer(request, layer);
	if (request->mode == MODE_CHECK)
		return 0;
	request->layer = NULL;
	layer->start = layer->asked_at = layer->tempo.at = request->now;
	layer_set_end(layer);
	if (arguments_have(&request->arguments, KEY_UNTIL)) {
		if (!session->client)
			session->client = ++stack->last_serial;
		layer->client = session->client;
	}

	const bool is_strict = request->show->offload.policy != OFFLOAD_NEVER;
	const int result = play_start(stack, layer, is_strict, request->now, request->error);

	if (result < 0)
		return result;
	/* A scene that has elapsed in full must not stay lit until the next tick. */
	if (request->arguments.elapsed)
		play_follow_expired(stack, request->now);
	return 0;
}

static int check_scene(const struct request *request, const struct config *config, const char *name)
{
	const struct play play = {
		.scene = name, .words = request->arguments.words, .selected = request->selected};
	struct layer *layer = NULL;
	int result = play_build(config, &play, &layer, request->error);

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
		const char *name = arguments->names[i].text;
		const int result =
			same_word(name, NO_SCENE) ? 0 : check_scene(request, config, name);

		if (result < 0)
			return result;
	}
	return target_parse(config, request->selected, target, &arguments->target, request->error);
}

int change_next(struct request *request)
{
	struct arguments *arguments = &request->arguments;
	struct stack *stack = &request->show->stack;
	const struct next next = next_find(stack, arguments, request->now);

	/* The layer resolves a target of its own. */
	target_free(&arguments->target);

	/* For `none`, another scene is built, only for the advice on the request's keys. */
	const bool is_none = same_word(arguments->names[next.index].text, NO_SCENE);
	const size_t scene = is_none ? next.index == 0 : next.index;
	int result = build(request, stack->config, arguments->names[scene].text);

	if (result < 0)
		return result;
	/* So that it replaces by pixels, as a set does, and two targets can play one scene. */
	request->layer->unnamed = !arguments_have(arguments, KEY_LAYER);
	if (is_none)
		advice_on_layer(request, request->layer);
	else
		result = change_start(request);
	if (result < 0 || request->mode == MODE_CHECK)
		return result;
	next_end(stack, &next, is_none, request->now);
	return 0;
}

int change_stop(struct request *request)
{
	struct stack *stack = &request->show->stack;
	const struct arguments *arguments = &request->arguments;
	const uint64_t fade = arguments_have(arguments, KEY_FADE) ? arguments->params.fade : NEVER;
	const char *name = arguments->names[0].text;
	const bool all = same_word(name, "all");

	advice_on_stop(request, name);
	stack_stop(stack, all ? NULL : name, fade, request->now);
	if (all) {
		switch_forget(stack, NO_DEVICE);
		play_startup(stack, request->now);
	}
	return 0;
}

int change_switch(struct request *request)
{
	struct layer lit = {
		.priority = DEFAULT_PRIORITY, .unnamed = true, .target = request->arguments.target};

	lit.params = params_default();
	if (request->verb->traits & VERB_SWITCHES_ON)
		advice_on_layer(request, &lit);
	if (request->mode == MODE_CHECK)
		return 0;

	const int result =
		switch_lights(&request->show->stack, request->verb->name, &request->arguments,
			      request->selected, request->now, request->error);

	if (result == SWITCH_LEFT_DARK && request_wants_advice(request))
		advice_add(request->answer, "notes",
			   "a monitor uses these LEDs, so they stay dark without color= or scene=");
	return result < 0 ? result : 0;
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
	struct show *show = request->show;

	if (!arguments_have(arguments, KEY_LIGHT_BRIGHTNESS))
		return tell_brightness(request, arguments->light);
	if (arguments->light != NO_LIGHT)
		return switch_dim(&show->stack, arguments, request->now, request->error);
	show->stack.lasting_changes++;
	show_set_brightness(show, level_change_apply(arguments->brightness, show->brightness),
			    arguments->params.fade, request->now);
	for (size_t i = 0; i < show->config->device_count; i++)
		show->stack.touched[i] = true;
	return 0;
}
