#include "protocol/obstacles.h"

#include "protocol/describe.h"
#include "util/text.h"

/* A layer goes when another takes its name, and so do the layers that it has started. */
static bool is_replaced(const struct stack *stack, const struct layer *old,
			const struct layer *layer)
{
	const struct layer *other = NULL;

	for (size_t i = 0; !layer->unnamed && (other = stack_at(stack, i)); i++)
		if ((other == old || other->serial == old->parent) &&
		    same_word(other->name, layer->name))
			return true;
	return false;
}

static json_t *describe_covers(struct stack *stack, const struct layer *layer)
{
	json_t *covers = json_array();

	for (size_t i = stack->count; i-- > 0 && stack_at(stack, i)->priority > layer->priority;) {
		const struct layer *old = stack_at(stack, i);
		const bool *marks = canvas_mark_target(&stack->canvas, &old->target);

		if (old->fade.ending || !layer_shows(old) || !layer_overlaps(layer, marks) ||
		    is_replaced(stack, old, layer))
			continue;
		document_append(&covers,
				json_pack("{sssisb}", "name", old->name, "priority", old->priority,
					  "wholly", !layer_reaches_beyond(layer, marks)));
	}
	return covers;
}

static bool has_marked_channel(const struct light *light, const bool *marks)
{
	for (size_t wire = 0; wire < light_width(light); wire++)
		if (marks[light->channels[wire]])
			return true;
	return false;
}

/* `on` raises a dimmer from 0, and the layer that stands for it has no words. */
static json_t *describe_dimmed_out(struct show *show, const struct layer *layer)
{
	const struct config *config = show->config;
	const bool *marks = canvas_mark_target(&show->stack.canvas, &layer->target);
	json_t *names = json_array();

	for (size_t i = 0;
	     layer_is_ordinary(layer) && layer->source.words && i < config->light_count; i++)
		if (controls_brightness(&show->stack.controls, &config->lights[i]) == 0 &&
		    has_marked_channel(&config->lights[i], marks))
			document_append(&names, json_string(config->lights[i].name));
	return names;
}

json_t *obstacles_describe(struct show *show, const struct layer *layer)
{
	return json_pack("{sssososo}", "effect", layer->params.effect->name, "covered_by",
			 describe_covers(&show->stack, layer), "dimmed_out",
			 describe_dimmed_out(show, layer), "brightness",
			 describe_percent(show->brightness));
}
