#include "layers/canvas.h"

#include <string.h>

/* Whether the layer can be seen on a channel that nothing above it has. */
static bool gets_through(const struct layer *layer, const struct controls *controls, size_t channel)
{
	return layer_passes(layer, controls->channels, channel) &&
	       (controls_at(controls, channel)->dimming || !layer_is_ordinary(layer) ||
		layer->fade.ending);
}

static void find_hidden(struct stack *stack)
{
	struct mask taken = {0};
	struct mask veiled = {0};

	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack->layers[i];

		layer->hidden = true;
		layer->veiled = false;
		for (struct cursor at = {0}; target_next(&layer->target, &at);) {
			if (mask_has(&taken, at.channel) ||
			    !gets_through(layer, &stack->controls, at.channel))
				continue;
			layer->hidden = false;
			layer->veiled |= mask_has(&veiled, at.channel);
			if (layer->params.is_clear)
				mask_add(&veiled, at.channel);
			else if (layer_has_light(layer))
				mask_add(&taken, at.channel);
		}
	}
}

static void find_covered(struct stack *stack)
{
	struct mask covered = {0};

	for_each_layer (layer, stack)
		for (struct cursor at = {0}; target_next(&layer->target, &at);)
			if (layer->fade.ending ||
			    (layer_has_light(layer) && !layer_leaves_pixel(layer, at.pixel)))
				mask_add(&covered, at.channel);
	for (size_t i = 0; i < stack->config->device_count; i++)
		stack->bases[i].covered = covered.of[i];
}

struct chipctl_content canvas_base_content(const struct stack *stack, size_t channel)
{
	if (!stack->bases || !control_passes(&stack->controls.channels[channel], VEIL_REQUEST))
		return (struct chipctl_content){0};

	const struct base *base = &stack->bases[device_of_channel(channel)];
	const struct chipctl_channel *kept = &base->kept.channels[pin_of_channel(channel)];

	if (control_passes(&stack->controls.channels[channel], BASE_REQUEST))
		return kept->content;
	return (struct chipctl_content){
		.asked = level_over(0, kept->asked_share, kept->content.asked),
		.color = level_over(0, kept->asked_share, kept->content.color),
		.level = level_over(0, kept->level_share, kept->content.level)};
}

static void paint_base(const struct stack *stack, uint16_t *levels)
{
	memset(levels, 0, stack->canvas.channels * sizeof(*levels));
	for (size_t i = 0; stack->bases && i < stack->canvas.channels; i++)
		levels[i] = control_dim(&stack->controls.channels[i],
					canvas_base_content(stack, i).level);
}

void canvas_paint(struct stack *stack, uint64_t now)
{
	struct canvas *canvas = &stack->canvas;

	if (canvas->painted_changes != stack->changes) {
		find_hidden(stack);
		if (stack->bases)
			find_covered(stack);
	}
	canvas->painted_changes = stack->changes;
	canvas->painted_at = now;
	paint_base(stack, canvas->levels);
	for_each_layer (layer, stack)
		if (!layer->hidden)
			layer_paint(layer, now, stack->controls.channels, canvas->levels);
}

const uint16_t *canvas_preview(struct stack *stack, struct layer *const *layers, size_t count,
			       uint64_t now)
{
	paint_base(stack, stack->canvas.scratch);
	for (size_t i = 0; i < count; i++)
		layer_paint(layers[i], now, stack->controls.channels, stack->canvas.scratch);
	return stack->canvas.scratch;
}

const uint16_t *canvas_asked(struct stack *stack, uint64_t now)
{
	uint16_t *levels = stack->canvas.scratch;

	for (size_t i = 0; i < stack->canvas.channels; i++)
		levels[i] = canvas_base_content(stack, i).asked;
	for_each_layer (layer, stack)
		layer_paint_asked(layer, now, stack->controls.channels, levels);
	return levels;
}

void canvas_freeze(struct stack *stack, int priority, uint64_t now)
{
	struct canvas *canvas = &stack->canvas;

	paint_base(stack, canvas->frozen);
	/* The pins show the last picture, but for what a chip has run since. */
	for_each_layer (layer, stack)
		if (layer->priority <= priority)
			layer_paint(layer, layer_is_on_chip(layer) ? now : canvas->painted_at,
				    stack->controls.channels, canvas->frozen);
}
