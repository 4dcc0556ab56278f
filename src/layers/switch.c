#include "layers/switch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/monitors.h"
#include "config/pixel_color.h"
#include "layers/canvas.h"
#include "layers/content.h"
#include "util/clock.h"
#include "util/text.h"

#define LEAST_STEPPED_PERCENT 1.0
#define KELVIN_GRID 100

/* One `off`, `on` or `toggle` under way. */
struct work {
	struct stack *stack;
	const struct arguments *arguments;
	int selected;
	uint64_t now;
	struct error *error;
	bool is_all;
	struct mask channels;
	const struct contents *contents;
	uint64_t fade; /* NEVER if none is given */

	struct mask changed;   /* the channels that the one fade of an `on` is for */
	struct layer **layers; /* to start: at most a colour and a scene for each light */
	size_t count;
};

uint16_t level_change_apply(struct level_change change, uint16_t level)
{
	if (!change.sign)
		return change.share;

	/* In percent, so that steps add up to round figures. */
	const double sum = percent_of(level) + change.sign * percent_of(change.share);
	const double least = fmin(percent_of(level), LEAST_STEPPED_PERCENT);

	return (uint16_t)lround(fmin(100, fmax(least, sum)) * FULL_LEVEL / 100);
}

/* Whether any of the channels has been lit or switched on since the last `off all`. */
static bool has_changed_since_off_all(const struct work *work)
{
	for (size_t i = 0; mask_next(&work->channels, &i); i++)
		if (!work->stack->controls.channels[i].all_off ||
		    mask_has(&work->contents->in_use, i))
			return true;
	return false;
}

static void switch_off(struct work *work, bool ends_notices)
{
	struct stack *stack = work->stack;
	const uint64_t serial = ++stack->last_serial;
	/* A second `off all` must not make `on all` forget the picture before the first. */
	const bool is_new = has_changed_since_off_all(work);

	canvas_freeze(stack, ends_notices ? UINT8_MAX : MAX_ORDINARY_PRIORITY, work->now);
	for (size_t i = 0; mask_next(&work->channels, &i); i++) {
		struct control *control = &stack->controls.channels[i];

		if (work->contents->of[i].owner)
			control->hidden_at = work->now + stack->wall_offset;
		if (!work->is_all) {
			control->off = serial;
			continue;
		}
		if (is_new && control->all_off > control->off)
			control->off = control->all_off;
		control->all_off = serial;
	}
	for (size_t i = stack->count; ends_notices && i-- > 0;)
		if (i < stack->count && !layer_is_ordinary(stack->layers[i]))
			stack_take_from(stack, stack->layers[i], &work->channels, work->now);
	stack_settle(stack, &work->channels);
	stack_fade_from_frozen(stack, &work->channels, MAX_ORDINARY_PRIORITY, work->fade,
			       work->now);
}

/* Returns the temperature of a colour, or of the white that is nearest to it on this pixel. */
static uint32_t kelvin_of(const struct pixel *pixel, struct color color)
{
	const struct pixel_value levels = pixel_levels_of(pixel, color);
	uint32_t nearest = color.kelvin;
	double best = -1;

	for (uint32_t kelvin = WARMEST_KELVIN; !color.kelvin && kelvin <= COLDEST_KELVIN;
	     kelvin += KELVIN_GRID) {
		const struct pixel_value white = pixel_levels_of(pixel, color_from_kelvin(kelvin));
		double along = 0;
		double length = 1;

		for (unsigned part = 0; part < pixel->width; part++) {
			along += (double)white.level[part] * levels.level[part];
			length += (double)white.level[part] * white.level[part];
		}
		if (along / sqrt(length) > best) {
			best = along / sqrt(length);
			nearest = kelvin;
		}
	}
	return nearest;
}

static void step_temperature(const struct pixel *pixel, struct color color, int32_t step,
			     char text[CHIPCTL_COLOR_SIZE])
{
	const bool is_tunable = pixel->leds.kind[0] == LED_WARM;
	const double warmest = is_tunable ? pixel->leds.kelvin[0] : WARMEST_KELVIN;
	const double coldest = is_tunable ? pixel->leds.kelvin[1] : COLDEST_KELVIN;
	const double from = fmin(coldest, fmax(warmest, kelvin_of(pixel, color)));
	const struct color to = color_from_kelvin(fmin(coldest, fmax(warmest, from + step)));
	const uint16_t level = pixel_color_level(pixel, pixel_levels_of(pixel, color));

	/* A temperature has no level of its own, so a dim white is written as its LEDs' levels. */
	if (color.kelvin || level == FULL_LEVEL)
		content_format_color(to, text);
	else
		content_format_levels(
			pixel,
			pixel_value_scale(pixel_levels_of(pixel, to), level / (double)FULL_LEVEL),
			text);
}

static void raise_color(const struct pixel *pixel, char text[CHIPCTL_COLOR_SIZE])
{
	struct color color;

	if (color_parse(text, &color, NO_MESSAGE) < 0 || color.kelvin)
		return;

	const double level = fmax(1, pixel_color_level(pixel, pixel_levels_of(pixel, color)));

	for (size_t i = 0; i < ARRAY_SIZE(color.part); i++)
		color.part[i] = (uint16_t)fmin(FULL_LEVEL, color.part[i] * (FULL_LEVEL / level));
	content_format_color(color, text);
}

/* Whether `color=` is a colour, and neither a step nor `full`. */
static bool gives_color(const struct arguments *arguments)
{
	return arguments_have(arguments, KEY_LIGHT_COLOR) && !arguments->kelvin_step &&
	       !arguments->raises_color;
}

/* Writes the colour that the request leaves the pixel's light with, before any raising. */
static void find_color(const struct work *work, const struct pixel *pixel,
		       char text[CHIPCTL_COLOR_SIZE])
{
	const struct arguments *arguments = work->arguments;
	const char *own =
		pixel->source == PIXEL_OF_LIGHT ? work->stack->controls.colors[pixel->owner] : "";
	struct color color = arguments->color;

	if (!gives_color(arguments) && color_parse(own, &color, NO_MESSAGE) < 0)
		color_parse("on", &color, NO_MESSAGE);
	if (arguments->kelvin_step && pixel->width > 1)
		step_temperature(pixel, color, arguments->kelvin_step, text);
	else
		content_format_color(color, text);
}

/* A whole light goes by its name, so that its layer follows it through a reload. */
static const char *name_of(const struct work *work, const struct target *part)
{
	const struct pixel *first = part->pixels;
	const struct light *lights = work->stack->config->lights;

	if (first->source == PIXEL_OF_LIGHT &&
	    (work->is_all || part->count >= lights[first->owner].pixel_count))
		return lights[first->owner].name;
	return work->arguments->params.target;
}

/* Builds a layer of the scene, or with NULL of a `set`, and keeps it to the channels of `part`. */
static int add_layer(struct work *work, const struct target *part, const char *name,
		     const char *scene, const char *color)
{
	const struct mask channels = mask_of_target(part);
	struct layer *layer = NULL;
	char *words = NULL;
	int length = 0;

	if (!scene)
		length = asprintf(&words, "%s %s", name, color);
	else if (content_scene_has_colors(work->stack->config, scene))
		length = asprintf(&words, "target=%s priority=%d", name, DEFAULT_PRIORITY);
	else
		length = asprintf(&words, "target=%s priority=%d color=%s", name, DEFAULT_PRIORITY,
				  color);
	if (length < 0)
		return out_of_memory(work->error);

	const struct play play = {.verb = scene ? NULL : "set",
				  .scene = scene,
				  .words = words,
				  .selected = work->selected,
				  .start = work->now};
	const int result = play_build(work->stack->config, &play, &layer, work->error);

	free(words);
	if (result < 0)
		return result;
	layer_narrow(layer, &channels);
	mask_add_target(&work->changed, &layer->target);
	/* So that it replaces by pixels, and two lights can play one scene. */
	layer->unnamed = true;
	work->layers[work->count++] = layer;
	if (scene && work->fade == NEVER)
		work->fade = layer->params.fade;
	return play_check(work->stack->config, layer, work->error);
}

static bool is_named_by_monitor(const struct config *config, const struct target *part)
{
	const struct mask channels = mask_of_target(part);

	for (size_t i = 0; i < config->monitor_count; i++) {
		const struct monitor *monitor = &config->monitors[i];

		/* A clock only borrows a light, as a sunrise does a lamp. */
		if (monitor->params.target && !same_word(monitor->params.target, "all") &&
		    !source_is_clock(&monitor->source) && mask_has_any(&channels, &monitor->target))
			return true;
	}
	return false;
}

/* Builds the layers for what the target has of one light or device. */
static int add_part(struct work *work, const struct target *part)
{
	const struct arguments *arguments = work->arguments;
	const char *name = name_of(work, part);
	/* It is given a scene or `none`, or it has nothing to bring back. */
	const bool starts_afresh = arguments_have(arguments, KEY_LIGHT_SCENE) ||
				   (!mask_has_any(&work->contents->in_use, part) &&
				    !is_named_by_monitor(work->stack->config, part));
	const char *scene = arguments->scene[0] ? arguments->scene : NULL;
	char color[CHIPCTL_COLOR_SIZE];

	find_color(work, part->pixels, color);
	if (arguments->raises_color && !starts_afresh) {
		const struct light_state shown =
			content_describe(work->stack, work->contents, part);

		/* Only a light that shows one dim colour of its own is raised. */
		if (shown.color_level == FULL_LEVEL)
			return 0;
		text_copy(color, sizeof(color), shown.color);
		scene = shown.scene;
	}
	if (arguments->raises_color)
		raise_color(part->pixels, color);

	const bool sets_color = arguments_have(arguments, KEY_LIGHT_COLOR)
					? !gives_color(arguments)
					: starts_afresh && !scene;
	const int result = sets_color ? add_layer(work, part, name, NULL, color) : 0;

	if (result < 0 || !scene)
		return result;
	return add_layer(work, part, name, scene, color);
}

/* Undoes `off all`, and only that. Returns whether that brings a picture back. */
static bool undo_off_all(struct work *work)
{
	bool was_off = false;

	for (size_t i = 0; mask_next(&work->channels, &i); i++) {
		struct control *control = &work->stack->controls.channels[i];

		if (control->all_off)
			mask_add(&work->changed, i);
		was_off |= control->all_off != 0;
		control->all_off = 0;
		if (!control->off)
			control->hidden_at = 0;
	}
	work->contents = contents_find(work->stack, work->now);
	return was_off && mask_meets(&work->contents->on, &work->channels);
}

static void undo_off(struct work *work)
{
	for (size_t i = 0; mask_next(&work->channels, &i); i++) {
		struct control *control = &work->stack->controls.channels[i];

		if (control->off || control->all_off || !control->dimmer)
			mask_add(&work->changed, i);
		control->off = control->all_off = control->hidden_at = 0;
		if (!control->dimmer)
			control->dimmer = control->last_lit;
	}
	work->contents = contents_find(work->stack, work->now);
}

/* Sets the switches, and builds the layers that the request calls for. */
static int prepare(struct work *work)
{
	const struct arguments *arguments = work->arguments;
	const struct target *target = &arguments->target;

	if (work->is_all && !arguments_have(arguments, KEY_LIGHT_COLOR) &&
	    !arguments_have(arguments, KEY_LIGHT_SCENE) && undo_off_all(work))
		return 0;
	undo_off(work);
	if (gives_color(arguments)) {
		char color[CHIPCTL_COLOR_SIZE];

		content_format_color(arguments->color, color);

		const int result = add_layer(work, target, arguments->params.target, NULL, color);

		if (result < 0)
			return result;
	}
	for (size_t first = 0, end = 0; first < target->count; first = end) {
		end = target_end_of_light(target, first);

		const struct target part = {&target->pixels[first], end - first, 0};
		const int result = add_part(work, &part);

		if (result < 0)
			return result;
	}
	return 0;
}

/* Ends a light's last scene. What a connected client shows is only covered. */
static void end_scenes(struct work *work, uint64_t last_serial)
{
	for (size_t i = work->stack->count; i-- > 0;) {
		struct layer *layer = stack_at(work->stack, i);

		if (layer && layer->priority == DEFAULT_PRIORITY && layer->serial <= last_serial &&
		    !layer->client && layer->kind != LAYER_FRAMES && !layer->fade.ending &&
		    (layer->kind == LAYER_SCENE || layer_moves(layer) || layer->end != NEVER))
			stack_take_from(work->stack, layer, &work->channels, work->now);
	}
}

/* Follows the start of the layers, all of which are newer than `last_serial`. */
static int carry_out(struct work *work, uint64_t last_serial)
{
	const struct arguments *arguments = work->arguments;
	struct stack *stack = work->stack;
	struct mask dimmed = {0};

	if (gives_color(arguments) || arguments->kelvin_step ||
	    arguments_have(arguments, KEY_LIGHT_SCENE))
		end_scenes(work, last_serial);
	/* Unlike its switch, the dimmer of `all` leaves out the channels that are in no light. */
	if (arguments_have(arguments, KEY_LIGHT_BRIGHTNESS))
		dimmed = mask_of_target(&arguments->target);
	for (size_t i = 0; i < stack->config->device_count; i++) {
		work->changed.of[i] |= dimmed.of[i];
		stack->touched[i] |= work->channels.of[i] != 0;
	}
	/* The dimmers move at once, beneath the one fade. */
	for (size_t i = 0; mask_next(&work->changed, &i); i++) {
		struct control *control = &stack->controls.channels[i];

		control->dimming = mask_has(&dimmed, i) ? level_change_apply(arguments->brightness,
									     control->dimmer)
							: control->dimmer;
		controls_dim(&stack->controls, i, control->dimming, 0, work->now);
	}
	stack_settle(stack, &work->changed);
	stack_fade_from_frozen(stack, &work->changed, MAX_ORDINARY_PRIORITY, work->fade, work->now);
	if (is_named_by_monitor(stack->config, &arguments->target) &&
	    !mask_meets(&contents_find(stack, work->now)->on, &work->channels))
		return SWITCH_LEFT_DARK;
	return 0;
}

/* `before` has room for the controls, so that they can be put back after a refusal. */
static int switch_on(struct work *work, struct control *before)
{
	struct stack *stack = work->stack;
	const size_t size = stack->canvas.channels * sizeof(*before);
	const uint64_t last_serial = stack->last_serial;

	memcpy(before, stack->controls.channels, size);
	canvas_freeze(stack, MAX_ORDINARY_PRIORITY, work->now);

	const int prepared = prepare(work);

	for (size_t i = 0; prepared < 0 && i < work->count; i++)
		layer_free(work->layers[i]);

	const int result = prepared < 0 ? prepared
					: play_start_all(stack, work->layers, work->count, false,
							 work->now, work->error);

	if (result == 0)
		return carry_out(work, last_serial);
	memcpy(stack->controls.channels, before, size);
	return result;
}

int switch_lights(struct stack *stack, const char *verb, const struct arguments *arguments,
		  int selected, uint64_t now, struct error *error)
{
	struct control *before = calloc(stack->canvas.channels + 1, sizeof(*before));
	struct work work = {
		.stack = stack,
		.arguments = arguments,
		.selected = selected,
		.now = now,
		.error = error,
		.is_all = same_word(arguments->params.target, "all"),
		.contents = contents_find(stack, now),
		.fade = arguments_have(arguments, KEY_FADE) ? arguments->params.fade : NEVER,
		.layers = calloc(2 * arguments->target.count + MAX_LAYERS, sizeof(struct layer *)),
	};
	int result = 0;

	/* To switch, `all` is every channel, also one that is in no light. */
	work.channels = work.is_all ? mask_of_devices(stack->config, selected)
				    : mask_of_target(&arguments->target);
	if (!before || !work.layers || controls_prepare(&stack->controls) < 0)
		result = out_of_memory(error);
	else if (same_word(verb, "off"))
		switch_off(&work, arguments->name_count == 0);
	else if (same_word(verb, "toggle") && mask_meets(&work.contents->seen, &work.channels))
		switch_off(&work, false);
	else
		result = switch_on(&work, before);
	free(before);
	free((void *)work.layers);
	return result;
}

int switch_dim(struct stack *stack, const struct arguments *arguments, uint64_t now,
	       struct error *error)
{
	const struct mask channels = mask_of_target(&arguments->target);
	struct controls *controls = &stack->controls;

	if (controls_prepare(controls) < 0)
		return out_of_memory(error);
	for (size_t i = 0; mask_next(&channels, &i); i++)
		controls_dim(
			controls, i,
			level_change_apply(arguments->brightness, controls->channels[i].dimmer),
			arguments->params.fade, now);
	stack_touch(stack, &channels);
	return 0;
}

void switch_forget(struct stack *stack, int selected)
{
	const struct mask channels = mask_of_devices(stack->config, selected);
	struct mask changed = {0};

	for (size_t i = 0; i < stack->config->light_count; i++)
		if (mask_has(&channels, stack->config->lights[i].channels[0]))
			stack->controls.colors[i][0] = '\0';
	for (size_t i = 0; stack->controls.channels && mask_next(&channels, &i); i++) {
		struct control *control = &stack->controls.channels[i];
		const struct control unset = control_at(control->configured);

		if (!control_is_like(control, &unset) || control->dimming != unset.dimming)
			mask_add(&changed, i);
		*control = unset;
	}
	stack_touch(stack, &changed);
}
