#include "layers/next.h"

#include <assert.h>

#include "layers/content.h"
#include "util/text.h"

#define NO_PLACE (-1)

/* What `then` plays keeps the name of the scene before it, and so its place in the list. */
static int place_of(const struct layer *layer, const struct arguments *arguments)
{
	int by_name = NO_PLACE;

	if (layer->kind != LAYER_SCENE || layer->fade.ending)
		return NO_PLACE;
	for (size_t i = 0; i < arguments->name_count; i++) {
		if (same_word(layer->source.scene, arguments->names[i].text))
			return (int)i;
		if (same_word(layer->name, arguments->names[i].text))
			by_name = (int)i;
	}
	return by_name;
}

static bool shows_on(const struct stack *stack, const struct contents *contents,
		     const struct layer *layer, const struct mask *channels)
{
	for (struct cursor at = {0}; target_next(&layer->target, &at);) {
		/* Where the layer is clear, the owner is beneath it, and does not hide it. */
		const struct layer *owner = contents->of[at.channel].owner;
		const bool is_on_top = owner && !layer_is_above(owner, layer) &&
				       layer_passes(layer, stack->controls.channels, at.channel);

		if (mask_has(channels, at.channel) && (is_on_top || !layer_is_ordinary(layer)))
			return true;
	}
	return false;
}

struct next next_find(struct stack *stack, const struct arguments *arguments, uint64_t now)
{
	assert(arguments->name_count > 0);

	const struct contents *contents = contents_find(stack, now);
	struct next next = {arguments, .channels = mask_of_target(&arguments->target)};

	for (size_t i = 0; i < arguments->name_count; i++)
		if (same_word(arguments->names[i].text, NO_SCENE))
			next.index = (i + 1) % arguments->name_count;
	for (size_t i = stack->count; !next.showing && i-- > 0;) {
		const struct layer *layer = stack->layers[i];
		const int place = place_of(layer, arguments);

		if (place != NO_PLACE && shows_on(stack, contents, layer, &next.channels)) {
			next.index = (size_t)(place + 1) % arguments->name_count;
			next.showing = layer->serial;
		}
	}
	return next;
}

void next_end(struct stack *stack, const struct next *next, bool ends_all, uint64_t now)
{
	for (size_t i = stack->count; i-- > 0;) {
		struct layer *layer = stack_at(stack, i);

		if (!layer || (!ends_all && layer->serial != next->showing) ||
		    place_of(layer, next->arguments) == NO_PLACE ||
		    !mask_has_any(&next->channels, &layer->target))
			continue;
		/* One that also plays beyond the target goes on there. */
		if (arguments_have(next->arguments, KEY_TARGET) &&
		    !mask_has_all(&next->channels, &layer->target))
			stack_take_from(stack, layer, &next->channels, now);
		else
			stack_end(stack, layer, now);
	}
}
