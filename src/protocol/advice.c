#include "protocol/advice.h"

#include "protocol/describe.h"
#include "util/text.h"

void advice_add(struct answer *answer, const char *list, const char *format, ...)
{
	va_list values;

	va_start(values, format);
	document_append_at(&answer->data, list,
			   json_pack("{so}", "message", json_vsprintf(format, values)));
	va_end(values);
}

/* A layer goes when another takes its name, and so do the layers that it has started. */
static bool is_replaced(const struct stack *stack, const struct layer *old,
			const struct layer *layer)
{
	const struct layer *parent = stack_parent(stack, old);

	return !layer->unnamed && (same_word(old->name, layer->name) ||
				   (parent && same_word(parent->name, layer->name)));
}

static json_t *describe_covers(struct request *request, const struct layer *layer)
{
	struct stack *stack = &request->show->stack;
	json_t *covers = json_array();

	for (size_t i = stack->count; i-- > 0 && stack_at(stack, i)->priority > layer->priority;) {
		const struct layer *old = stack_at(stack, i);
		const struct mask cover = mask_of_target(&old->target);

		if (old->fade.ending || old->params.is_clear || !layer_shows(old) ||
		    !mask_has_any(&cover, &layer->target) || is_replaced(stack, old, layer))
			continue;

		const bool wholly = mask_has_all(&cover, &layer->target);

		document_append(&covers, json_pack("{sssisb}", "name", old->name, "priority",
						   old->priority, "wholly", wholly));
		advice_add(request->answer, "notes",
			   "the layer '%s', of priority %d, covers %s until it ends", old->name,
			   old->priority, wholly ? "this" : "part of this");
	}
	return covers;
}

/* `on` raises a dimmer from 0, and the layer that stands for it has no words. */
static json_t *describe_dimmed_out(struct request *request, const struct layer *layer)
{
	struct stack *stack = &request->show->stack;
	const struct config *config = stack->config;
	const struct mask channels = mask_of_target(&layer->target);
	json_t *names = json_array();

	if (!layer_is_ordinary(layer) || !layer->source.words)
		return names;
	for (const struct light *light = config->lights;
	     light < config->lights + config->light_count; light++) {
		if (controls_brightness(&stack->controls, light) ||
		    !mask_count_of_light(&channels, light))
			continue;
		document_append(&names, json_string(light->name));
		advice_add(request->answer, "notes",
			   "the brightness of %s is 0%%, so it stays dark", light->name);
	}
	return names;
}

void advice_on_layer(struct request *request, const struct layer *layer)
{
	struct answer *answer = request->answer;
	struct error message;

	if (!request_wants_advice(request))
		return;
	for (int key = 0; key < KEY_COUNT; key++)
		if (arguments_have(&request->arguments, key) &&
		    params_ignore(&layer->params, (enum scene_key)key, &message))
			advice_add(answer, "warnings", "%s", message.text);

	json_auto_t *covers = describe_covers(request, layer);
	json_auto_t *dimmed_out = describe_dimmed_out(request, layer);

	if (request->show->brightness == 0)
		advice_add(answer, "notes",
			   "the master brightness is 0%%, so every light stays dark");
	if (request->mode != MODE_CHECK)
		return;
	document_set(&answer->data, "effect", json_string(layer->params.effect->name));
	document_set(&answer->data, "covered_by", json_incref(covers));
	document_set(&answer->data, "dimmed_out", json_incref(dimmed_out));
	document_set(&answer->data, "brightness", describe_percent(request->show->brightness));
}

void advice_on_stop(struct request *request, const char *name)
{
	struct nearest nearest = {.word = name};
	struct error note;

	if (!request_wants_advice(request) || same_word(name, "all"))
		return;
	for_each_layer (layer, &request->show->stack) {
		if (same_word(name, layer->name) || same_word(name, layer->source.scene))
			return;
		nearest_consider(&nearest, layer->name);
		nearest_consider(&nearest, layer->source.scene);
	}
	error_set(&note, "there is no layer '%.40s' to stop", name);
	nearest_suggest(&nearest, &note);
	advice_add(request->answer, "notes", "%s", note.text);
}

void advice_on_files(const struct config *config, struct answer *answer)
{
	for (size_t i = 0; answer->data && i < config->sections.warnings.listed; i++)
		advice_add(answer, "warnings", "%s",
			   diagnostic_line(&config->sections.warnings.list[i]).text);
}
