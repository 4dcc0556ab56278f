#include "layers/switch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/monitors.h"
#include "config/pixel_color.h"
#include "layers/content.h"
#include "util/clock.h"
#include "util/text.h"

#define ALL_CHANNELS (MAX_DEVICES * CHIPCTL_MAX_CHANNELS)
#define LEAST_STEPPED_PERCENT 1.0
#define KELVIN_GRID 100

/* One `on` under way. */
struct work {
	struct stack *stack;
	const struct switching *request;
	uint64_t now;
	struct error *error;
	bool marks[ALL_CHANNELS];   /* the target's channels */
	bool changed[ALL_CHANNELS]; /* those of them that the one fade is for */
	struct layer **layers;	    /* to start: at most a colour and a scene for each light */
	size_t count;
	uint64_t fade;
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

static bool is_all(const struct switching *request)
{
	return same_word(request->text, "all");
}

/* To switch, `all` is every channel, also one that is in no light. */
static void mark_target(struct stack *stack, const struct switching *request, bool *marks)
{
	const bool *named = canvas_mark_target(&stack->canvas, &request->target);
	const bool takes_all = is_all(request);

	for (size_t i = 0; i < stack->canvas.channels; i++) {
		const size_t device = device_of_channel(i);

		marks[i] =
			named[i] ||
			(takes_all &&
			 i % CHIPCTL_MAX_CHANNELS < stack->config->devices[device].channels &&
			 (request->selected == NO_DEVICE || (size_t)request->selected == device));
	}
}

static bool any_is(struct stack *stack, const bool *marks,
		   bool (*holds)(const struct stack *stack, size_t channel))
{
	for (size_t i = 0; i < stack->canvas.channels; i++)
		if (marks[i] && holds(stack, i))
			return true;
	return false;
}

static bool is_off_with_all(const struct stack *stack, size_t channel)
{
	return stack->controls.channels[channel].all_off;
}

/* A connected client's scene is worth bringing back even while it is dark: it will change. */
static bool shows_something(const struct stack *stack, size_t channel)
{
	const struct layer *owner = stack->canvas.owners[channel];

	return content_is_on(stack, channel) ||
	       (owner && owner->client && stack->controls.channels[channel].dimmer);
}

static bool has_changed_since_off_all(const struct stack *stack, size_t channel)
{
	return !is_off_with_all(stack, channel) || shows_something(stack, channel);
}

bool switch_is_on(struct stack *stack, const struct switching *request, uint64_t now)
{
	bool marks[ALL_CHANNELS];

	mark_target(stack, request, marks);
	content_find(stack, now);
	return any_is(stack, marks, content_is_seen);
}

void switch_off(struct stack *stack, const struct switching *request, bool ends_notices,
		uint64_t now)
{
	const uint64_t serial = ++stack->last_serial;
	bool marks[ALL_CHANNELS];

	mark_target(stack, request, marks);
	content_find(stack, now);

	/* Saying `off all` twice must not make `on all` forget the picture from before the first.
	 */
	const bool is_new = any_is(stack, marks, has_changed_since_off_all);
	const int top = ends_notices ? UINT8_MAX : MAX_ORDINARY_PRIORITY;
	struct layer *frozen = stack_freeze(stack, marks, top, request->fade, now);

	for (size_t i = 0; i < stack->canvas.channels; i++) {
		struct control *control = &stack->controls.channels[i];

		if (!marks[i])
			continue;
		if (stack->canvas.owners[i])
			control->hidden_at = now + stack->wall_offset;
		if (!is_all(request)) {
			control->off = serial;
			continue;
		}
		if (is_new && control->all_off > control->off)
			control->off = control->all_off;
		control->all_off = serial;
	}
	if (ends_notices)
		stack_clear(stack, marks, MAX_ORDINARY_PRIORITY + 1);
	stack_settle(stack, marks);
	stack_fade_out(stack, frozen, MAX_ORDINARY_PRIORITY);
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

/* Writes the colour that the request leaves the pixel's light with. */
static void find_color(const struct work *work, const struct pixel *pixel,
		       char text[CHIPCTL_COLOR_SIZE])
{
	const struct switching *request = work->request;
	const char *own =
		pixel->source == PIXEL_OF_LIGHT ? work->stack->controls.colors[pixel->owner] : "";
	struct color color = request->color;
	struct error unused;

	if (request->color_change != COLOR_GIVEN && color_parse(own, &color, &unused) < 0)
		color_parse("on", &color, &unused);
	if (request->color_change == COLOR_STEPPED && pixel->width > 1)
		step_temperature(pixel, color, request->kelvin_step, text);
	else
		content_format_color(color, text);
}

/* A whole light goes by its name, so that its layer follows it through a reload. */
static const char *name_of(const struct work *work, const struct target *part)
{
	const struct pixel *first = part->pixels;

	if (first->source != PIXEL_OF_LIGHT)
		return work->request->text;

	const struct light *light = &work->stack->config->lights[first->owner];

	return is_all(work->request) || part->count >= light->pixel_count ? light->name
									  : work->request->text;
}

/* Takes the layer over, and keeps it to the channels of `part`. */
static void add_layer(struct work *work, const struct target *part, struct layer *layer)
{
	bool *marks = canvas_mark_target(&work->stack->canvas, part);

	for (size_t i = 0; i < work->stack->canvas.channels; i++)
		marks[i] = !marks[i];
	layer_yield(layer, marks);
	layer_mark(layer, work->changed);
	/* So that it replaces by pixels, and two lights can play one scene. */
	layer->unnamed = true;
	work->layers[work->count++] = layer;
}

static int add_color(struct work *work, const struct target *part, const char *name,
		     const char *color)
{
	struct play play = {"set", NULL, work->request->selected, .start = work->now};
	struct layer *layer = NULL;
	char *words = NULL;

	if (asprintf(&words, "%s %s", name, color) < 0)
		return out_of_memory(work->error);
	play.words = words;

	const int result =
		play_build(work->stack->config, LAYER_DIRECT, &play, &layer, work->error);

	free(words);
	if (result == 0)
		add_layer(work, part, layer);
	return result;
}

static int add_scene(struct work *work, const struct target *part, const char *scene,
		     const char *color)
{
	const struct config *config = work->stack->config;
	const bool keeps_colors = content_scene_has_colors(config, scene);
	struct play play = {scene, NULL, work->request->selected, .start = work->now};
	struct layer *layer = NULL;
	char *words = NULL;

	if (asprintf(&words, "target=%s priority=%d%s%s", name_of(work, part), DEFAULT_PRIORITY,
		     keeps_colors ? "" : " color=", keeps_colors ? "" : color) < 0)
		return out_of_memory(work->error);
	play.words = words;

	const int result = play_build(config, LAYER_SCENE, &play, &layer, work->error);

	free(words);
	if (result < 0)
		return result;
	if (work->fade == NEVER)
		work->fade = layer->params.fade;
	add_layer(work, part, layer);
	return play_check(config, layer, work->error);
}

static bool is_named_by_monitor(const struct config *config, const bool *marks)
{
	for (size_t i = 0; i < config->monitor_count; i++) {
		const struct monitor *monitor = &config->monitors[i];
		size_t at = 0;

		/* A clock only borrows a light, as a sunrise does a lamp. */
		if (!monitor->params.target || same_word(monitor->params.target, "all") ||
		    source_is_clock(&monitor->source))
			continue;
		for (const uint16_t *channel = NULL;
		     (channel = target_next_channel(&monitor->target, &at));)
			if (marks[*channel])
				return true;
	}
	return false;
}

static void raise_color(const struct pixel *pixel, char text[CHIPCTL_COLOR_SIZE])
{
	struct color color;
	struct error unused;

	if (color_parse(text, &color, &unused) < 0 || color.kelvin)
		return;

	const double level = fmax(1, pixel_color_level(pixel, pixel_levels_of(pixel, color)));

	for (size_t i = 0; i < ARRAY_SIZE(color.part); i++)
		color.part[i] = (uint16_t)fmin(FULL_LEVEL, color.part[i] * (FULL_LEVEL / level));
	content_format_color(color, text);
}

/* Shows `color` at full level, with the scene if there is one. */
static int add_raised(struct work *work, const struct target *part, const char *scene,
		      char color[CHIPCTL_COLOR_SIZE])
{
	raise_color(part->pixels, color);

	const int result = add_color(work, part, name_of(work, part), color);

	return result == 0 && scene && *scene ? add_scene(work, part, scene, color) : result;
}

/* Only one dim colour is raised. Any other picture is not the light's own to change. */
static int add_raised_picture(struct work *work, const struct target *part)
{
	struct light_state shown = content_describe(work->stack, part);

	return shown.color_level < FULL_LEVEL ? add_raised(work, part, shown.scene, shown.color)
					      : 0;
}

/* Builds the layers for what the target has of one light or device. */
static int add_part(struct work *work, const struct target *part)
{
	const struct switching *request = work->request;
	const bool *marks = canvas_mark_target(&work->stack->canvas, part);
	const bool has_scene = request->scene && *request->scene;
	const bool is_empty = !any_is(work->stack, marks, shows_something) &&
			      !is_named_by_monitor(work->stack->config, marks);
	char color[CHIPCTL_COLOR_SIZE];

	find_color(work, part->pixels, color);
	if (request->color_change == COLOR_RAISED)
		return request->scene || is_empty ? add_raised(work, part, request->scene, color)
						  : add_raised_picture(work, part);
	if (request->color_change == COLOR_STEPPED ||
	    (request->color_change == COLOR_STAYS && !has_scene && (request->scene || is_empty))) {
		const int result = add_color(work, part, name_of(work, part), color);

		if (result < 0)
			return result;
	}
	return has_scene ? add_scene(work, part, request->scene, color) : 0;
}

/* Undoes `off all`, and only that. Returns whether it leaves a picture to show. */
static bool undo_off_all(struct work *work)
{
	struct stack *stack = work->stack;

	if (!any_is(stack, work->marks, is_off_with_all))
		return false;
	for (size_t i = 0; i < stack->canvas.channels; i++) {
		struct control *control = &stack->controls.channels[i];

		if (!work->marks[i])
			continue;
		work->changed[i] |= control->all_off != 0;
		control->all_off = 0;
		if (!control->off)
			control->hidden_at = 0;
	}
	content_find(stack, work->now);
	return any_is(stack, work->marks, content_is_on);
}

static void undo_off(struct work *work)
{
	struct controls *controls = &work->stack->controls;

	for (size_t i = 0; i < work->stack->canvas.channels; i++) {
		struct control *control = &controls->channels[i];

		if (!work->marks[i])
			continue;
		work->changed[i] |= control->off || control->all_off || !control->dimmer;
		control->off = control->all_off = control->hidden_at = 0;
		if (!control->dimmer)
			control->dimmer = control->last_lit;
	}
}

/* Sets the switches, and builds the layers that the request calls for. */
static int prepare(struct work *work)
{
	const struct switching *request = work->request;
	const struct target *target = &request->target;

	if (is_all(request) && request->color_change == COLOR_STAYS && !request->scene &&
	    undo_off_all(work))
		return 0;
	undo_off(work);
	content_find(work->stack, work->now);
	if (request->color_change == COLOR_GIVEN) {
		char color[CHIPCTL_COLOR_SIZE];

		content_format_color(request->color, color);

		const int result = add_color(work, target, request->text, color);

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
	return stack_make_room(work->stack, work->layers, work->count, work->error);
}

/* Ends a light's last scene. What a connected client shows is only covered. */
static void end_scenes(struct work *work, uint64_t last_serial)
{
	for (size_t i = work->stack->count; i-- > 0;) {
		struct layer *layer = stack_at(work->stack, i);

		if (layer && layer->priority == DEFAULT_PRIORITY && layer->serial <= last_serial &&
		    !layer->client && layer->kind != LAYER_FRAMES && !layer->fade.ending &&
		    (layer->kind == LAYER_SCENE || layer_moves(layer) || layer->end != NEVER))
			stack_take_from(work->stack, layer, work->marks, work->now);
	}
}

static int carry_out(struct work *work)
{
	const struct switching *request = work->request;
	struct stack *stack = work->stack;
	const uint64_t last_serial = stack->last_serial;
	int result = 0;

	for (size_t i = 0; i < work->count; i++)
		if (play_start(stack, work->layers[i], false, work->now, work->error) < 0)
			result = -EINVAL;
	if (request->color_change == COLOR_GIVEN || request->color_change == COLOR_STEPPED ||
	    request->scene)
		end_scenes(work, last_serial);

	/* Unlike its switch, the dimmer of `all` leaves out the channels that are in no light. */
	const bool *named = canvas_mark_target(&stack->canvas, &request->target);

	for (size_t i = 0; i < stack->canvas.channels; i++) {
		struct control *control = &stack->controls.channels[i];
		const bool dims = named[i] && request->dims;

		work->changed[i] |= dims;
		stack->touched[device_of_channel(i)] |= work->marks[i];
		if (!work->changed[i])
			continue;
		controls_dim(&stack->controls, i,
			     dims ? level_change_apply(request->brightness, control->dimmer)
				  : control->dimmer,
			     0, work->now);
		control->dimming = control->dimmer;
	}
	stack_settle(stack, work->changed);
	return result;
}

int switch_on(struct stack *stack, const struct switching *request, uint64_t now,
	      struct error *error)
{
	const size_t size = stack->canvas.channels * sizeof(struct control);
	struct control *before = malloc(size + 1);
	struct work work = {stack, request, now, error, .fade = request->fade};

	work.layers = calloc(2 * request->target.count + 1, sizeof(struct layer *));
	if (!before || !work.layers) {
		free(before);
		free((void *)work.layers);
		return out_of_memory(error);
	}
	mark_target(stack, request, work.marks);
	memcpy(before, stack->controls.channels, size);

	/* The fade's length may be the scene's, so it is only known later. */
	struct layer *frozen = stack_freeze(stack, work.marks, MAX_ORDINARY_PRIORITY, 1, now);
	int result = prepare(&work);

	if (result < 0) {
		memcpy(stack->controls.channels, before, size);
		for (size_t i = 0; i < work.count; i++)
			layer_free(work.layers[i]);
		layer_free(frozen);
	} else {
		result = carry_out(&work);
		stack_fade_out(stack, stack_narrow_fade(stack, frozen, work.changed, work.fade),
			       MAX_ORDINARY_PRIORITY);
	}
	free(before);
	free((void *)work.layers);
	return result;
}

void switch_dim(struct stack *stack, const struct target *target, struct level_change change,
		uint64_t fade, uint64_t now)
{
	const bool *marks = canvas_mark_target(&stack->canvas, target);

	for (size_t i = 0; i < stack->canvas.channels; i++)
		if (marks[i])
			controls_dim(&stack->controls, i,
				     level_change_apply(change, stack->controls.channels[i].dimmer),
				     fade, now);
	stack_touch_channels(stack, marks);
}

void switch_forget(struct stack *stack, int device)
{
	bool *marks = canvas_mark_device(&stack->canvas, device);

	for (size_t i = 0; i < stack->config->light_count; i++)
		if (marks[stack->config->lights[i].channels[0]])
			stack->controls.colors[i][0] = '\0';
	for (size_t i = 0; i < stack->canvas.channels; i++)
		marks[i] = marks[i] && controls_reset(&stack->controls, i);
	stack_touch_channels(stack, marks);
}
