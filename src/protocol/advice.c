#include "protocol/advice.h"

#include "protocol/describe.h"
#include "util/text.h"

static void add(struct answer *answer, const char *list, const struct error *message)
{
	document_append_at(&answer->data, list, json_pack("{ss}", "message", message->text));
}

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

static json_t *describe_covers(struct request *request, const struct layer *layer)
{
	struct stack *stack = &request->show->stack;
	struct error note;
	json_t *covers = json_array();

	for (size_t i = stack->count; i-- > 0 && stack_at(stack, i)->priority > layer->priority;) {
		const struct layer *old = stack_at(stack, i);
		const bool *marks = canvas_mark_target(&stack->canvas, &old->target);

		if (old->fade.ending || old->params.is_clear || !layer_shows(old) ||
		    !layer_overlaps(layer, marks) || is_replaced(stack, old, layer))
			continue;

		const bool wholly = !layer_reaches_beyond(layer, marks);

		document_append(&covers, json_pack("{sssisb}", "name", old->name, "priority",
						   old->priority, "wholly", wholly));
		error_set(&note, "the layer '%s', of priority %d, covers %s until it ends",
			  old->name, old->priority, wholly ? "this" : "part of this");
		add(request->answer, "notes", &note);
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
static json_t *describe_dimmed_out(struct request *request, const struct layer *layer)
{
	struct stack *stack = &request->show->stack;
	const struct config *config = stack->config;
	const bool *marks = canvas_mark_target(&stack->canvas, &layer->target);
	json_t *names = json_array();
	struct error note;

	if (!layer_is_ordinary(layer) || !layer->source.words)
		return names;
	for (const struct light *light = config->lights;
	     light < config->lights + config->light_count; light++) {
		if (controls_brightness(&stack->controls, light) ||
		    !has_marked_channel(light, marks))
			continue;
		document_append(&names, json_string(light->name));
		error_set(&note, "the brightness of %s is 0%%, so it stays dark", light->name);
		add(request->answer, "notes", &note);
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
			add(answer, "warnings", &message);

	json_t *covers = describe_covers(request, layer);
	json_t *dimmed_out = describe_dimmed_out(request, layer);

	error_set(&message, "the master brightness is 0%%, so every light stays dark");
	if (request->show->brightness == 0)
		add(answer, "notes", &message);
	if (request->mode != MODE_CHECK) {
		json_decref(covers);
		json_decref(dimmed_out);
		return;
	}
	document_set(&answer->data, "effect", json_string(layer->params.effect->name));
	document_set(&answer->data, "covered_by", covers);
	document_set(&answer->data, "dimmed_out", dimmed_out);
	document_set(&answer->data, "brightness", describe_percent(request->show->brightness));
}

void advice_on_stop(struct request *request, const char *name)
{
	struct nearest nearest = {.word = name};
	const struct layer *layer = NULL;
	struct error note;

	if (!request_wants_advice(request) || same_word(name, "all"))
		return;
	for (size_t i = 0; (layer = stack_at(&request->show->stack, i)); i++) {
		if (same_word(name, layer->name) || same_word(name, layer->source.scene))
			return;
		nearest_consider(&nearest, layer->name);
		nearest_consider(&nearest, layer->source.scene);
	}
	error_set(&note, "there is no layer '%.40s' to stop", name);
	nearest_suggest(&nearest, &note);
	add(request->answer, "notes", &note);
}

void advice_on_files(const struct config *config, struct answer *answer)
{
	struct error line;

	for (size_t i = 0; answer->data && i < config->sections.warnings.listed; i++) {
		diagnostic_format(&config->sections.warnings.list[i], &line);
		add(answer, "warnings", &line);
	}
}
