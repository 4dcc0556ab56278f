#include "protocol/changes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/direct.h"
#include "layers/switch.h"
#include "protocol/describe.h"
#include "protocol/obstacles.h"
#include "protocol/request_slips.h"
#include "util/clock.h"
#include "util/key_value.h"
#include "util/text.h"

/* Returns the value of the first word with this key, or NULL. `index` is set to that word's. */
static const char *find_key(const struct request *request, const char *name, size_t *index)
{
	char key[16];

	for (*index = 0; *index < request->count; ++*index) {
		const char *value = key_value_read(request->words[*index], key, sizeof(key), NULL);

		if (value && same_word(key, name))
			return value;
	}
	return NULL;
}

/* Takes the word with this key out of the request. `value` is left alone if there is none. */
static int take_key(struct request *request, const char *name, const char **value)
{
	size_t index = 0;
	const char *found = find_key(request, name, &index);

	if (!found)
		return 0;
	*value = found;
	request->count--;
	memmove(&request->words[index], &request->words[index + 1],
		(request->count - index) * sizeof(char *));
	return find_key(request, name, &index) ? refuse(request->error, "%s is given twice", name)
					       : 0;
}

int change_take_fade(struct request *request, bool allows_keys, uint64_t *fade)
{
	const char *text = NULL;

	if (take_key(request, "fade", &text) < 0)
		return -EINVAL;
	for (size_t i = 0; !allows_keys && i < request->count; i++)
		if (is_key_value(request->words[i]))
			return refuse(request->error, "the only key here is fade=TIME, not '%.40s'",
				      request->words[i]);
	if (text && same_word(text, "none"))
		text = "0s";
	return text ? parse_time("fade", text, fade, request->error) : 0;
}

/* Joins the words from `first` on, in place. They lie in this order in the request's line. */
static const char *join_words(const struct request *request, size_t first, char separator)
{
	if (first >= request->count)
		return NULL;

	char *end = strchr(request->words[first], '\0');

	for (size_t i = first + 1; i < request->count; i++) {
		*end++ = separator;
		end += strlen(memmove(end, request->words[i], strlen(request->words[i]) + 1));
	}
	return request->words[first];
}

/* Builds the layer of a scene, or with `is_direct` of a verb, from the words from `first` on. */
static int build(const struct request *whole, const char *name, bool is_direct, size_t first,
		 struct layer **layer)
{
	struct request request = *whole;
	struct session *session = request.session;
	const char *until = NULL;

	if (take_key(&request, "until", &until) < 0)
		return -EINVAL;
	if (until && !same_word(until, "disconnect"))
		return refuse(
			request.error,
			"until: '%.40s' is not disconnect; a time goes after duration=", until);

	const char *words = join_words(&request, first, ' ');
	const struct play play = {name, words ? words : "", session->selected,
				  .start = request.now};
	const int result = (is_direct ? direct_build : play_build)(request.show->config, &play,
								   layer, request.error);

	/* A program that holds a layer makes up its own words, and may ask `check` about them. */
	if (result == 0 && (!until || request.answer->followup == FOLLOWUP_ANSWER))
		request_slips_of_layer(&request, *layer);
	if (result < 0 || !until)
		return result;
	if (!session->client)
		session->client = ++request.show->stack.last_serial;
	(*layer)->client = session->client;
	return 0;
}

static int start_layer(const struct request *request, struct layer *layer)
{
	struct show *show = request->show;

	return play_start(&show->stack, layer, show->offload.policy != OFFLOAD_NEVER, request->now,
			  request->error);
}

static int start_direct(const struct request *request, const char *verb)
{
	struct layer *layer = NULL;
	const int result = build(request, verb, true, 0, &layer);

	return result < 0 ? result : start_layer(request, layer);
}

int change_set(const struct request *request)
{
	return start_direct(request, "set");
}

int change_breathe(const struct request *request)
{
	return start_direct(request, "breathe");
}

int change_blink(const struct request *request)
{
	return start_direct(request, "blink");
}

int change_play(const struct request *request)
{
	struct layer *layer = NULL;
	const int result = is_key_value(request->words[0])
				   ? scenes_check_name(request->show->config, request->words[0],
						       request->error)
				   : build(request, request->words[0], false, 1, &layer);

	return result < 0 ? result : start_layer(request, layer);
}

/* Returns how many scenes the request lists before its keys, or a refusal. */
static int count_scenes(const struct request *request)
{
	size_t count = 0;

	for (; count < request->count && !is_key_value(request->words[count]); count++) {
		const char *scene = request->words[count];

		if (scenes_check_name(request->show->config, scene, request->error) < 0)
			return -EINVAL;
		for (size_t i = 0; i < count; i++)
			if (same_word(request->words[i], scene))
				return refuse(request->error,
					      "'%.40s' is listed twice, so no one scene follows it",
					      scene);
	}
	return count ? (int)count
		     : refuse(request->error, "the scenes are missing; they come before the keys");
}

/* Finds which of the scenes follows the one that is showing, and the serial of that one's layer. */
static int find_next(const struct request *request, size_t count, size_t *next, uint64_t *serial)
{
	size_t unused = 0;
	const char *text = find_key(request, "target", &unused);
	struct target target = {0};
	struct layer *layer = NULL;
	const int result = target_parse(request->show->config, request->session->selected,
					text ? text : "all", &target, request->error);
	const size_t showing =
		result < 0 ? count
			   : switch_find_scene(&request->show->stack, &target, request->words,
					       count, &layer, request->now);

	*next = showing + 1 < count ? showing + 1 : 0;
	*serial = showing < count ? layer->serial : 0;
	target_free(&target);
	return result;
}

int change_next(const struct request *request)
{
	struct stack *stack = &request->show->stack;
	const int count = count_scenes(request);
	size_t next = 0;
	uint64_t showing = 0;

	if (count < 0 || find_next(request, (size_t)count, &next, &showing) < 0)
		return -EINVAL;

	size_t unused = 0;
	const bool has_target = find_key(request, "target", &unused);
	const bool has_name = find_key(request, "layer", &unused);
	struct layer *layer = NULL;
	int result = build(request, request->words[next], false, (size_t)count, &layer);

	if (result < 0)
		return result;
	/* So that it replaces by pixels, as a set does, and two targets can play one scene. */
	layer->unnamed = !has_name;

	const uint64_t serial = layer->serial = ++stack->last_serial;

	result = start_layer(request, layer);
	if (result == 0)
		switch_give_way(stack, showing, has_target ? serial : 0, request->now);
	return result;
}

int change_read_stop(struct request *request, uint64_t *fade)
{
	if (change_take_fade(request, false, fade) < 0)
		return -EINVAL;
	if (request->count != 1)
		return refuse(request->error, "%s; the form is: stop LAYER, or stop all",
			      request->count ? "there are too many words" : "something is missing");
	return 0;
}

int change_stop(const struct request *whole)
{
	struct request request = *whole;
	uint64_t fade = NEVER;

	if (change_read_stop(&request, &fade) < 0)
		return -EINVAL;

	const bool all = same_word(request.words[0], "all");

	stack_stop(&request.show->stack, all ? NULL : request.words[0], fade, request.now);
	if (all)
		play_startup(&request.show->stack, request.now);
	return 0;
}

int change_off(const struct request *whole)
{
	struct request request = *whole;
	struct stack *stack = &request.show->stack;
	size_t unused = 0;
	uint64_t fade = 0;

	if (request.count > (find_key(&request, "fade", &unused) ? 1 : 0))
		return start_direct(whole, "off");
	if (change_take_fade(&request, false, &fade) < 0)
		return -EINVAL;

	struct layer *frozen =
		stack_freeze(stack, canvas_mark_device(&stack->canvas, request.session->selected),
			     UINT8_MAX, fade, request.now);

	stack_clear(stack, request.session->selected);
	stack_fade_out(stack, frozen, 0);
	return 0;
}

/* Builds `set TARGET on` or `off TARGET`, for the words of `on` and `toggle`. */
static int build_switch(const struct request *request, const char *target, bool is_on,
			uint64_t fade, struct layer **layer)
{
	char *words = NULL;

	if (asprintf(&words, "%s%s", target, is_on ? " on" : "") < 0)
		return out_of_memory(request->error);

	const struct play play = {is_on ? "set" : "off", words, request->session->selected,
				  .start = request->now};
	const int result = direct_build(request->show->config, &play, layer, request->error);

	free(words);
	if (result == 0)
		(*layer)->params.fade = fade;
	return result;
}

int change_switch(const struct request *whole, const struct change_switcher *switcher,
		  bool may_switch_off)
{
	struct request request = *whole;
	struct layer *layer = NULL;
	uint64_t fade = 0;

	if (change_take_fade(&request, false, &fade) < 0)
		return -EINVAL;

	const char *target = request.count ? join_words(&request, 0, '+') : "all";
	int result = build_switch(&request, target, true, fade, &layer);

	if (result < 0)
		return result;
	if (!may_switch_off || !switcher->is_on(&request, &layer->target))
		return switcher->switch_on(&request, layer);
	layer_free(layer);
	result = build_switch(&request, target, false, fade, &layer);
	return result < 0 ? result : start_layer(&request, layer);
}

static bool layers_are_on(const struct request *request, const struct target *target)
{
	switch_prepare(&request->show->stack, request->now);
	return switch_state(&request->show->stack, target->pixels, target->count, request->now)
		.is_on;
}

static int switch_layers_on(const struct request *request, struct layer *white)
{
	return switch_on(&request->show->stack, white, request->now, request->error);
}

static const struct change_switcher layer_switcher = {layers_are_on, switch_layers_on};

int change_on(const struct request *request)
{
	return change_switch(request, &layer_switcher, false);
}

int change_toggle(const struct request *request)
{
	return change_switch(request, &layer_switcher, true);
}

/* Builds the layer that a request would start; for `toggle`, as if its light were off. */
static int build_for_check(struct request *request, const char *verb, struct layer **layer)
{
	static const char *const direct_verbs[] = {"set", "breathe", "blink"};
	uint64_t fade = 0;
	size_t scene = 0;
	uint64_t unused = 0;

	for (size_t i = 0; i < ARRAY_SIZE(direct_verbs); i++)
		if (same_word(verb, direct_verbs[i]))
			return build(request, direct_verbs[i], true, 0, layer);
	if (same_word(verb, "on") || same_word(verb, "toggle")) {
		if (change_take_fade(request, false, &fade) < 0)
			return -EINVAL;
		return build_switch(request, request->count ? join_words(request, 0, '+') : "all",
				    true, fade, layer);
	}

	const bool is_next = same_word(verb, "next");

	if (!is_next && !same_word(verb, "play"))
		return refuse(
			request->error,
			"check takes set, breathe, blink, on, toggle, play or next, not '%.40s'",
			verb);

	struct request scenes = *request;

	/* What follows the one scene of `play` is no scene, even if it lacks a key. */
	if (!is_next && scenes.count > 1)
		scenes.count = 1;

	const int count = count_scenes(&scenes);

	if (count < 0 || (is_next && find_next(request, (size_t)count, &scene, &unused) < 0))
		return -EINVAL;
	return build(request, request->words[scene], false, is_next ? (size_t)count : 1, layer);
}

int change_check(const struct request *whole)
{
	const struct config *config = whole->show->config;
	struct request request = *whole;
	struct layer *layer = NULL;

	request.words++;
	request.count--;

	int result = build_for_check(&request, whole->words[0], &layer);

	if (result < 0)
		return result;
	result = scenes_check_with(&layer->params, config, request.error);
	if (result == 0)
		result = scenes_check_then(&layer->params, config, &layer->target, request.error);
	if (result == 0)
		request.answer->data = obstacles_describe(request.show, layer);
	if (result == 0 && request.answer->slip_count)
		document_set(&request.answer->data, "warnings",
			     request_slips_describe(request.answer));
	layer_free(layer);
	if (result < 0 || request.answer->data)
		return result;
	return fail(request.error, ENOMEM, DOCUMENT_FAILURE);
}

/* A brightness as typed: a level, or with a sign a step. */
struct level_change {
	int sign;
	uint16_t share;
};

static bool is_level(const char *word)
{
	return is_digit(word[0]) || strchr("+-.,", word[0]);
}

static uint16_t apply(struct level_change change, uint16_t level)
{
	if (!change.sign)
		return change.share;

	/* In percent, so that ten steps of 10% down end at exactly 0. */
	const double sum = percent_of(level) + change.sign * percent_of(change.share);

	return sum < 0.005 ? 0 : sum > 100 ? FULL_LEVEL : (uint16_t)lround(sum * FULL_LEVEL / 100);
}

/* Sets the range of lights that a word names: one, or all. */
static int find_lights(const struct request *request, const char *name, size_t *first, size_t *end)
{
	const struct config *config = request->show->config;
	const int light = devices_find_light(config, name);
	struct nearest nearest = {.word = name};

	*first = light < 0 ? 0 : (size_t)light;
	*end = light < 0 ? config->light_count : *first + 1;
	if (light >= 0 || (same_word(name, "all") && config->light_count))
		return 0;
	if (same_word(name, "all"))
		return refuse(request->error,
			      "there is no [light]; leave out 'all' for the master level");
	error_set(request->error,
		  "brightness: '%.40s' is not a percentage from 0 to 100%%, nor a whole light",
		  name);
	for (size_t i = 0; i < config->light_count; i++)
		nearest_consider(&nearest, config->lights[i].name);
	nearest_suggest(&nearest, request->error);
	return -EINVAL;
}

static int tell_brightness(const struct request *request, const char *name, size_t first)
{
	const struct show *show = request->show;
	json_t **data = &request->answer->data;

	request->answer->followup = FOLLOWUP_ANSWER;
	if (name && same_word(name, "all"))
		*data = json_pack("{so}", "lights",
				  describe_light_states(request->show, request->now));
	else
		*data = json_pack("{so}", "brightness",
				  describe_percent(name ? dimmers_level(&show->dimmers, first)
							: show->brightness));
	return *data ? 0 : fail(request->error, ENOMEM, DOCUMENT_FAILURE);
}

static void touch_light(struct stack *stack, const struct light *light)
{
	for (size_t wire = 0; wire < light->pixel_count * light->order.width; wire++)
		stack->touched[device_of_channel(light->channels[wire])] = true;
}

int change_brightness(const struct request *whole)
{
	struct request request = *whole;
	struct show *show = request.show;
	uint64_t fade = 0;

	if (change_take_fade(&request, false, &fade) < 0)
		return -EINVAL;

	const char *name = request.count && !is_level(request.words[0]) ? request.words[0] : NULL;
	const size_t level_count = request.count - (name != NULL);
	size_t first = 0;
	size_t end = 0;

	if (name && find_lights(&request, name, &first, &end) < 0)
		return -EINVAL;
	if (!name && level_count == 2 &&
	    (same_word(request.words[1], "all") ||
	     devices_find_light(show->config, request.words[1]) >= 0))
		return refuse(request.error,
			      "the light comes first, as in 'brightness %.40s %.20s'",
			      request.words[1], request.words[0]);
	if (level_count > 1)
		return refuse(
			request.error,
			"there are too many words; the form is: brightness [LIGHT] [[+-]N%%]");
	if (level_count == 0)
		return request.count < whole->count
			       ? refuse(request.error, "fade needs a level to fade to")
			       : tell_brightness(&request, name, first);

	const char *text = request.words[request.count - 1];
	struct level_change change = {.sign = text[0] == '+' ? 1 : text[0] == '-' ? -1 : 0};

	if (parse_percent("brightness", text + abs(change.sign), &change.share, request.error) < 0)
		return -EINVAL;
	if (!change.sign)
		request_slips_of_percent(&request, "brightness", text);
	show->stack.lasting_changes++;
	for (size_t i = first; i < end; i++) {
		dimmers_set(&show->dimmers, i, apply(change, dimmers_level(&show->dimmers, i)),
			    fade, request.now);
		touch_light(&show->stack, &show->config->lights[i]);
	}
	if (name)
		return 0;
	show_set_brightness(show, apply(change, show->brightness), fade, request.now);
	for (size_t i = 0; i < show->config->device_count; i++)
		show->stack.touched[i] = true;
	return 0;
}
