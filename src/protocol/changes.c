#include "protocol/changes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layers/direct.h"
#include "layers/next.h"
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

/* Takes `fade=TIME` out of the words. Unless `allows_keys`, any other KEY=VALUE is refused. */
static int take_fade(struct request *request, bool allows_keys, uint64_t *fade)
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

		if (!same_word(scene, NO_SCENE) &&
		    scenes_check_name(request->show->config, scene, request->error) < 0)
			return -EINVAL;
		for (size_t i = 0; i < count; i++)
			if (same_word(request->words[i], scene))
				return refuse(request->error,
					      "'%.40s' is listed twice, so no one scene follows it",
					      scene);
	}
	if (count == 0 || (count == 1 && same_word(request->words[0], NO_SCENE)))
		return refuse(request->error, "the scenes are missing; they come before the keys");
	return (int)count;
}

/* Builds the layer of the scene that follows. For `none`, it is another's, to check the keys. */
static int build_next(const struct request *request, struct next *next, struct layer **layer)
{
	const int count = count_scenes(request);
	size_t unused = 0;
	const char *text = find_key(request, "target", &unused);
	const bool has_name = find_key(request, "layer", &unused);

	*next = (struct next){.scenes = request->words, .count = (size_t)count, .has_target = text};
	if (count < 0 || target_parse(request->show->config, request->session->selected,
				      text ? text : "all", &next->target, request->error) < 0)
		return -EINVAL;
	next_find(&request->show->stack, next);

	const size_t scene = next_is_none(next) ? next->index == 0 : next->index;
	const int result = build(request, request->words[scene], false, next->count, layer);

	/* So that it replaces by pixels, as a set does, and two targets can play one scene. */
	if (result == 0)
		(*layer)->unnamed = !has_name;
	return result;
}

int change_next(const struct request *request)
{
	struct show *show = request->show;
	struct layer *layer = NULL;
	struct next next;
	int result = build_next(request, &next, &layer);

	if (result == 0)
		result =
			next_play(&show->stack, &next, layer, show->offload.policy != OFFLOAD_NEVER,
				  request->now, request->error);
	target_free(&next.target);
	return result;
}

int change_read_stop(struct request *request, uint64_t *fade)
{
	if (take_fade(request, false, fade) < 0)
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
	if (all) {
		switch_forget(&request.show->stack, NO_DEVICE);
		play_startup(&request.show->stack, request.now);
	}
	return 0;
}

static int read_level_change(const struct request *request, const char *text,
			     struct level_change *change)
{
	change->sign = text[0] == '+' ? 1 : text[0] == '-' ? -1 : 0;
	if (parse_percent("brightness", text + abs(change->sign), &change->share, request->error) <
	    0)
		return -EINVAL;
	if (!change->sign)
		request_slips_of_percent(request, "brightness", text);
	return 0;
}

static int read_color(const struct request *request, const char *text, struct switching *switching)
{
	char *end = NULL;

	switching->color_change = strchr("+-", text[0]) ? COLOR_STEPPED : COLOR_GIVEN;
	if (switching->color_change == COLOR_GIVEN)
		return color_parse(text, &switching->color, request->error);

	const long step = strtol(text, &end, 10);

	switching->kelvin_step = (int32_t)step;
	if (!same_word(end, "K") || labs(step) > COLDEST_KELVIN)
		return refuse(request->error, "color: '%.40s' is not a step such as +300K", text);
	return 0;
}

static int read_on_keys(struct request *request, struct switching *switching)
{
	const char *color = NULL;
	const char *brightness = NULL;

	if (take_key(request, "color", &color) < 0 ||
	    take_key(request, "scene", &switching->scene) < 0 ||
	    take_key(request, "brightness", &brightness) < 0 ||
	    take_fade(request, true, &switching->fade) < 0)
		return -EINVAL;
	for (size_t i = 0; i < request->count; i++)
		if (is_key_value(request->words[i]))
			return refuse(
				request->error,
				"the keys here are color, scene, brightness and fade, not '%.40s'",
				request->words[i]);
	if (switching->scene && same_word(switching->scene, NO_SCENE))
		switching->scene = "";
	else if (switching->scene &&
		 scenes_check_playable(request->show->config, switching->scene, request->error) < 0)
		return -EINVAL;
	switching->dims = brightness;
	if (brightness && read_level_change(request, brightness, &switching->brightness) < 0)
		return -EINVAL;
	return color ? read_color(request, color, switching) : 0;
}

/* Reads the words of `off`, or with `is_on` of `on`. The caller frees the target, also on failure.
 */
static int read_switching(struct request *request, bool is_on, struct switching *switching)
{
	*switching = (struct switching){.selected = request->session->selected, .fade = NEVER};
	if ((is_on ? read_on_keys(request, switching)
		   : take_fade(request, false, &switching->fade)) < 0)
		return -EINVAL;

	/* Joining in place would overwrite the keys' values, which may lie between the targets. */
	size_t size = sizeof("all");

	for (size_t i = 0; i < request->count; i++)
		size += strlen(request->words[i]) + 1;
	switching->text = calloc(size, 1);
	if (!switching->text)
		return out_of_memory(request->error);
	for (size_t i = 0; i < request->count; i++)
		text_append(switching->text, size, "%s%s", i ? "+" : "", request->words[i]);
	if (!request->count)
		text_copy(switching->text, size, "all");

	const int result = target_parse(request->show->config, switching->selected, switching->text,
					&switching->target, request->error);

	if (result == 0 && is_on && switching->target.count == 0)
		return refuse(request->error, "there is nothing to light: no device is configured");
	return result;
}

enum switch_verb {
	SWITCH_OFF,
	SWITCH_ON,
	SWITCH_TOGGLE,
};

static int run_switching(const struct request *whole, enum switch_verb verb)
{
	struct request request = *whole;
	struct stack *stack = &request.show->stack;
	struct switching switching;
	int result = read_switching(&request, verb != SWITCH_OFF, &switching);

	if (result == 0 && (verb == SWITCH_OFF || (verb == SWITCH_TOGGLE &&
						   switch_is_on(stack, &switching, request.now))))
		switch_off(stack, &switching, verb == SWITCH_OFF && request.count == 0,
			   request.now);
	else if (result == 0)
		result = switch_on(stack, &switching, request.now, request.error);
	switching_free(&switching);
	return result;
}

int change_off(const struct request *request)
{
	return run_switching(request, SWITCH_OFF);
}

int change_on(const struct request *request)
{
	return run_switching(request, SWITCH_ON);
}

int change_toggle(const struct request *request)
{
	return run_switching(request, SWITCH_TOGGLE);
}

/* Builds a layer that stands for what `on` would show. No dimmer of 0 hides that. */
static int build_lit_target(struct request *request, struct layer **layer)
{
	struct switching switching;
	int result = read_switching(request, true, &switching);

	*layer = result < 0 ? NULL : layer_new(LAYER_DIRECT, request->now);
	if (*layer) {
		(*layer)->priority = DEFAULT_PRIORITY;
		(*layer)->unnamed = true;
		(*layer)->target = switching.target;
		switching.target = (struct target){0};
	} else if (result == 0) {
		result = out_of_memory(request->error);
	}
	switching_free(&switching);
	return result;
}

/* Builds the layer that a request would start; for `toggle`, as if its light were off. */
static int build_for_check(struct request *request, const char *verb, struct layer **layer)
{
	static const char *const direct_verbs[] = {"set", "breathe", "blink"};

	for (size_t i = 0; i < ARRAY_SIZE(direct_verbs); i++)
		if (same_word(verb, direct_verbs[i]))
			return build(request, direct_verbs[i], true, 0, layer);
	if (same_word(verb, "on") || same_word(verb, "toggle"))
		return build_lit_target(request, layer);
	if (same_word(verb, "next")) {
		struct next next;
		const int result = build_next(request, &next, layer);

		target_free(&next.target);
		return result;
	}
	if (!same_word(verb, "play"))
		return refuse(
			request->error,
			"check takes set, breathe, blink, on, toggle, play or next, not '%.40s'",
			verb);
	if (request->count == 0 || is_key_value(request->words[0]))
		return refuse(request->error, "the scene is missing; it comes before the keys");
	return build(request, request->words[0], false, 1, layer);
}

int change_check(const struct request *whole)
{
	struct request request = *whole;
	struct layer *layer = NULL;

	request.words++;
	request.count--;

	int result = build_for_check(&request, whole->words[0], &layer);

	if (result < 0)
		return result;
	result = play_check(&request.show->stack, layer, request.error);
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

static bool is_level(const char *word)
{
	return is_digit(word[0]) || strchr("+-.,", word[0]);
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
				  describe_light_states(request->show, true, request->now));
	else
		*data = json_pack(
			"{so}", "brightness",
			describe_percent(name ? controls_brightness(&show->stack.controls,
								    &show->config->lights[first])
					      : show->brightness));
	return *data ? 0 : fail(request->error, ENOMEM, DOCUMENT_FAILURE);
}

int change_brightness(const struct request *whole)
{
	struct request request = *whole;
	struct show *show = request.show;
	uint64_t fade = 0;

	if (take_fade(&request, false, &fade) < 0)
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

	struct level_change change;

	if (read_level_change(&request, request.words[request.count - 1], &change) < 0)
		return -EINVAL;
	if (name) {
		switch_dim(&show->stack, first, end, change, fade, request.now);
		return 0;
	}
	show->stack.lasting_changes++;
	show_set_brightness(show, level_change_apply(change, show->brightness), fade, request.now);
	for (size_t i = 0; i < show->config->device_count; i++)
		show->stack.touched[i] = true;
	return 0;
}
