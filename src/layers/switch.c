#include "layers/switch.h"

#include <stdlib.h>
#include <string.h>

#include "config/pixel_color.h"
#include "util/clock.h"
#include "util/text.h"

void switch_prepare(struct stack *stack, uint64_t now)
{
	stack_preview_ordinary(stack, now);
}

static bool animates(const struct layer *layer, uint64_t now)
{
	const struct scene_params *params = &layer->params;

	return layer->kind == LAYER_FRAMES ||
	       params->effect->next_change(params, layer_time(layer, now)) != NEVER;
}

/* Returns the topmost layer that lights or animates the pixel, or NULL. */
static const struct layer *lit_by(const struct canvas *canvas, const struct pixel *pixel,
				  uint64_t now)
{
	const struct layer *top = NULL;

	for (unsigned part = 0; part < pixel->width; part++) {
		const uint16_t channel = pixel->channel[part];
		const struct layer *layer =
			channel == NO_CHANNEL ? NULL : canvas_owner(canvas, channel);

		if (layer && layer->params.brightness &&
		    (canvas_previewed(canvas)[channel] || animates(layer, now)) &&
		    (!top || layer_is_above(layer, top)))
			top = layer;
	}
	return top;
}

/* A pixel that moves has a colour if its layer has just one, and only its brightness changes. */
static bool color_of(const struct canvas *canvas, const struct layer *layer,
		     const struct pixel *pixel, uint64_t now, uint32_t *rgb)
{
	if (!layer || !animates(layer, now)) {
		*rgb = pixel_rgb(pixel, pixel_read(pixel, canvas_previewed(canvas)));
		return true;
	}

	const struct palette *palette = &layer->params.palette;

	if (layer->kind == LAYER_FRAMES || layer->params.step_count ||
	    layer->params.effect == effect_find("rainbow"))
		return false;
	for (size_t i = 1; i < palette->count; i++)
		if (memcmp(palette->colors[i].part, palette->colors[0].part,
			   sizeof(palette->colors[0].part)) != 0)
			return false;
	*rgb = pixel_rgb(pixel, pixel_levels_of(pixel, palette->colors[0]));
	return true;
}

/* Returns the temperature that the layer gives the pixel, or 0. */
static uint32_t kelvin_of(const struct layer *layer, const struct pixel *pixel)
{
	if (!layer || layer->params.step_count || !layer->params.palette.count ||
	    layer->params.effect == effect_find("rainbow"))
		return 0;

	const struct palette *palette = &layer->params.palette;
	bool is_uniform = true;

	for (size_t i = 1; i < palette->count; i++)
		is_uniform &= palette->colors[i].kelvin == palette->colors[0].kelvin;
	if (is_uniform)
		return palette->colors[0].kelvin;
	/* A `set` has a colour for each pixel, and may reach several lights. */
	for (size_t i = layer->target.count; layer->kind == LAYER_DIRECT && i-- > 0;)
		if (layer->target.pixels[i].channel[0] == pixel->channel[0])
			return palette->colors[i % palette->count].kelvin;
	return 0;
}

/* A scene's companions lie above it, but the scene is what was asked for. */
static bool outranks(const struct layer *layer, const struct layer *other)
{
	if (other->parent == layer->serial)
		return true;
	return layer->parent != other->serial && layer_is_above(layer, other);
}

struct switch_state switch_state(const struct stack *stack, const struct pixel *pixels,
				 size_t count, uint64_t now)
{
	struct switch_state state = {.has_color = true};

	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = lit_by(&stack->canvas, &pixels[i], now);
		uint32_t rgb = 0;

		if (layer && (!state.layer || outranks(layer, state.layer)))
			state.layer = layer;
		state.has_color = state.has_color &&
				  color_of(&stack->canvas, layer, &pixels[i], now, &rgb) &&
				  (i == 0 || rgb == state.rgb);
		state.rgb = rgb;

		const uint32_t kelvin = state.has_color ? kelvin_of(layer, &pixels[i]) : 0;

		state.kelvin = i == 0 || kelvin == state.kelvin ? kelvin : 0;
	}
	state.is_on = state.layer != NULL;
	state.has_color &= state.is_on;
	return state;
}

/* A connected client's layer is worth bringing back even while it is dark: it will change. */
static bool is_live(const struct stack *stack, const struct pixel *pixels, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = canvas_owner(&stack->canvas, pixels[i].channel[0]);

		if (layer && layer->client && layer->kind == LAYER_SCENE)
			return true;
	}
	return false;
}

/* Sets the marks of the channels of each light that is off, and clears the others. */
static bool mark_dark_lights(struct stack *stack, const struct target *target, bool *marks,
			     uint64_t now)
{
	bool any = false;

	memset(marks, 0, stack->canvas.channels);
	switch_prepare(stack, now);
	for (size_t first = 0, end = 0; first < target->count; first = end) {
		const struct pixel *pixels = &target->pixels[first];

		end = target_end_of_light(target, first);
		if (switch_state(stack, pixels, end - first, now).is_on ||
		    is_live(stack, pixels, end - first))
			continue;
		any = true;
		for (size_t i = 0; i < end - first; i++)
			for (unsigned part = 0; part < pixels[i].width; part++)
				marks[pixels[i].channel[part]] = true;
	}
	return any;
}

/* Also an `off` with a name or an end, which is no switch. */
static bool puts_out(const struct layer *layer)
{
	return layer_is_ordinary(layer) && !layer->fade.ending &&
	       same_word(layer->source.verb, "off");
}

/* Takes each marked channel from the topmost `off` that has it. Returns whether any did. */
static bool uncover(struct stack *stack, bool *marks, uint64_t now)
{
	bool any = false;

	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack_at(stack, i);

		if (!puts_out(layer) || !layer_overlaps(layer, marks))
			continue;
		stack_take_from(stack, layer, marks, now);
		any = true;
	}
	return any;
}

static size_t count_marks(const struct stack *stack, const bool *marks)
{
	size_t count = 0;

	for (size_t i = 0; i < stack->canvas.channels; i++)
		count += marks[i];
	return count;
}

/*
 * Takes every `off` from the dark lights, which are marked, and leaves marked what is to be white.
 * If some light comes back, so does the darkness of the others that were switched off.
 */
static bool bring_back(struct stack *stack, const struct target *target, bool *marks, uint64_t now)
{
	const size_t dark = count_marks(stack, marks);
	bool never_off[MAX_DEVICES * CHIPCTL_MAX_CHANNELS];

	if (!uncover(stack, marks, now))
		return true;
	memcpy(never_off, marks, stack->canvas.channels);
	while (mark_dark_lights(stack, target, marks, now) && uncover(stack, marks, now))
		continue;
	if (count_marks(stack, marks) == dark)
		return true;
	for (size_t i = 0; i < stack->canvas.channels; i++)
		marks[i] &= never_off[i];
	return count_marks(stack, marks) > 0;
}

int switch_on(struct stack *stack, struct layer *white, uint64_t now, struct error *error)
{
	bool *marks = calloc(stack->canvas.channels + 1, sizeof(*marks));
	int result = marks ? stack_make_room(stack, &white, 1, error) : out_of_memory(error);
	struct layer *frozen = NULL;

	/* Even if nothing changes, the answer waits for the chips to show the light. */
	stack_touch(stack, &white->target);

	const bool is_dark = result == 0 && mark_dark_lights(stack, &white->target, marks, now);

	if (is_dark)
		frozen = stack_freeze(stack, marks, DEFAULT_PRIORITY, white->params.fade, now);
	if (is_dark && bring_back(stack, &white->target, marks, now)) {
		for (size_t i = 0; i < stack->canvas.channels; i++)
			marks[i] = !marks[i];
		layer_yield(white, marks);
		white->params.fade = 0;
		result = play_start(stack, white, false, now, error);
	} else {
		layer_free(white);
	}
	stack_fade_out(stack, frozen, DEFAULT_PRIORITY);
	free(marks);
	return result;
}

/* What `then` plays keeps the name of the scene before it, and so its place in the list. */
static size_t place_among(const struct layer *layer, char *const *scenes, size_t count)
{
	size_t by_name = count;

	for (size_t i = 0; layer->kind == LAYER_SCENE && i < count; i++) {
		if (same_word(layer->source.scene, scenes[i]))
			return i;
		if (same_word(layer->name, scenes[i]))
			by_name = i;
	}
	return by_name;
}

size_t switch_find_scene(struct stack *stack, const struct target *target, char *const *scenes,
			 size_t count, struct layer **layer, uint64_t now)
{
	switch_prepare(stack, now);

	const bool *marks = canvas_mark_target(&stack->canvas, target);

	for (size_t i = stack->count; i-- > 0;) {
		bool shows = false;
		size_t at = 0;

		*layer = stack_at(stack, i);
		for (const uint16_t *channel = NULL;
		     *layer && !shows && (channel = layer_next_channel(*layer, &at));)
			shows = marks[*channel] &&
				(!layer_is_ordinary(*layer) ||
				 canvas_owner(&stack->canvas, *channel) == *layer);

		const size_t place = shows && !(*layer)->fade.ending
					     ? place_among(*layer, scenes, count)
					     : count;

		if (place < count)
			return place;
	}
	return count;
}

static struct layer *find_serial(const struct stack *stack, uint64_t serial)
{
	struct layer *layer = NULL;

	for (size_t i = 0; (layer = stack_at(stack, i)); i++)
		if (layer->serial == serial && !layer->fade.ending)
			break;
	return layer;
}

void switch_give_way(struct stack *stack, uint64_t old, uint64_t heir, uint64_t now)
{
	struct layer *layer = find_serial(stack, old);
	const struct layer *taker = find_serial(stack, heir);

	if (layer && taker)
		stack_take_from(stack, layer, canvas_mark_target(&stack->canvas, &taker->target),
				now);
	else if (layer)
		stack_end(stack, layer, now);
}
