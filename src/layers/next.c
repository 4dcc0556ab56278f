#include "layers/next.h"

#include "util/text.h"

/* What `then` plays keeps the name of the scene before it, and so its place in the list. */
static size_t place_of(const struct layer *layer, const struct next *next)
{
	size_t by_name = next->count;

	for (size_t i = 0; layer->kind == LAYER_SCENE && !layer->fade.ending && i < next->count;
	     i++) {
		if (same_word(layer->source.scene, next->scenes[i].text))
			return i;
		if (same_word(layer->name, next->scenes[i].text))
			by_name = i;
	}
	return by_name;
}

/* Where the layer is clear, one beneath it owns the channel, and yet nothing hides it. */
static bool is_on_top(const struct canvas *canvas, const struct layer *layer, size_t channel)
{
	const struct layer *owner = canvas->owners[channel];

	return owner && !layer_is_above(owner, layer) &&
	       layer_passes(layer, &canvas->controls[channel]);
}

static bool shows_on(const struct canvas *canvas, const struct layer *layer, const bool *marks)
{
	size_t at = 0;

	for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));)
		if (marks[*channel] &&
		    (!layer_is_ordinary(layer) || is_on_top(canvas, layer, *channel)))
			return true;
	return false;
}

void next_find(struct stack *stack, struct next *next)
{
	const bool *marks = canvas_mark_target(&stack->canvas, next->target);

	canvas_find_owners(&stack->canvas, stack->layers,
			   stack_count_up_to(stack, MAX_ORDINARY_PRIORITY));
	for (size_t i = stack->count; i-- > 0;) {
		const struct layer *layer = stack_at(stack, i);

		if (place_of(layer, next) < next->count && shows_on(&stack->canvas, layer, marks)) {
			next->index = (place_of(layer, next) + 1) % next->count;
			next->showing = layer->serial;
			return;
		}
	}
	for (size_t i = 0; i < next->count; i++)
		if (same_word(next->scenes[i].text, NO_SCENE))
			next->index = (i + 1) % next->count;
}

bool next_is_none(const struct next *next)
{
	return same_word(next->scenes[next->index].text, NO_SCENE);
}

/* Ends the layer, or if it also plays beyond the target, takes the target from it. */
static void end_on_target(struct stack *stack, const struct next *next, struct layer *layer,
			  uint64_t now)
{
	const bool *marks = canvas_mark_target(&stack->canvas, next->target);

	if (next->has_target && layer_reaches_beyond(layer, marks))
		stack_take_from(stack, layer, marks, now);
	else
		stack_end(stack, layer, now);
}

int next_play(struct stack *stack, const struct next *next, struct layer *layer, bool is_strict,
	      uint64_t now, struct error *error)
{
	const bool is_none = next_is_none(next);
	const int result = is_none ? 0 : play_start(stack, layer, is_strict, now, error);

	if (result < 0)
		return result;
	if (is_none)
		layer_free(layer);
	for (size_t i = stack->count; i-- > 0;) {
		struct layer *old = stack_at(stack, i);

		if (old && (is_none || old->serial == next->showing) &&
		    place_of(old, next) < next->count &&
		    layer_overlaps(old, canvas_mark_target(&stack->canvas, next->target)))
			end_on_target(stack, next, old, now);
	}
	return 0;
}
