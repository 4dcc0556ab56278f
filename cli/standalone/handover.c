/* ledctl wants to exit, so a lone pattern or fade goes to the chips, with their nearest times. */
#include "cli/standalone/kept.h"
#include "cli/standalone/standalone.h"
#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

/* Why the host could not leave the layer to the chips and exit, or NULL. */
static const char *obstacle(bool has_company, const struct layer *layer)
{
	if (has_company || layer->params.then[0])
		return "a chip cannot run 'then' or 'with' by itself";
	if (layer->params.fade && layer_moves(layer))
		return "a chip cannot fade into a pattern by itself";
	if (params_have_background(&layer->params) &&
	    (layer_moves(layer) || layer_is_pattern(layer)))
		return "a chip's patterns have no background";
	if (layer_is_pattern(layer) || layer->end == NEVER)
		return NULL;
	return layer_moves(layer)
		       ? "a chip can count only the cycles of breathe and blink, without stagger"
		       : "a chip cannot end a steady light by itself";
}

int handover_check(const struct layer *layer, struct error *error)
{
	const char *why = obstacle(layer->params.with != NULL, layer);

	return why && layer->params.engine == ENGINE_CHIP ? refuse(error, "%s" HOST_REMEDY, why)
							  : 0;
}

static bool is_for_the_chips(const struct stack *stack, const struct layer *layer)
{
	const struct mask channels = mask_of_target(&layer->target);

	if (!layer_has_light(layer) || layer->params.follows_clock ||
	    obstacle(stack->count > 1, layer))
		return false;
	if (layer->params.engine != ENGINE_AUTO)
		return layer->params.engine == ENGINE_CHIP;
	for (size_t i = 0; i < stack->config->device_count; i++)
		if (channels.of[i] &&
		    !chipctl_can(stack->config->devices[i].handle, CHIPCTL_PATTERNS))
			return false;
	/* Only the host can restore the old light afterwards, or make an even fade. */
	return layer->kind == LAYER_DIRECT && layer_is_pattern(layer) && layer->end == NEVER;
}

/* The chips count the pattern's cycles, so that the host need not wait for its end. */
static void make_endless(struct layer *layer)
{
	struct scene_params *params = &layer->params;

	if (layer->end != NEVER) {
		const uint64_t cycles =
			(params_lifetime(params) + params->period / 2) / params->period;

		layer->offload.repeat = cycles ? (uint32_t)earlier(cycles, UINT32_MAX) : 1;
	}
	params->engine = ENGINE_CHIP;
	params->repeat = 0;
	params->duration = 0;
	layer->end = NEVER;
	layer->offload.seen = false;
}

static void note_times(const struct device *device, const uint64_t *asked, const uint32_t *granted)
{
	static const char *const names[PHASE_COUNT] = {"rise", "on", "fall", "off"};
	bool is_near = true;
	char times[128] = "";

	for (unsigned phase = 0; phase < PHASE_COUNT; phase++) {
		const bool in_seconds = granted[phase] >= 1000;

		is_near &= chipctl_time_is_near(
			(uint32_t)earlier(asked[phase] / MILLISECOND, UINT32_MAX), granted[phase]);
		text_append(
			times, sizeof(times), " %s=%s", names[phase],
			quantity_of(granted[phase], in_seconds ? 1000 : 1, in_seconds ? "s" : "ms")
				.text);
	}
	if (!is_near)
		fprintf(stderr, "ledctl: %s takes its nearest times:%s; engine=host keeps yours\n",
			device_title(device), times);
}

static int confirm_pattern(const struct show *show, const struct layer *layer, struct error *error)
{
	if (layer->offload.offer == OFFER_REFUSED)
		return refuse(error, "%s" HOST_REMEDY, layer->offload.why);
	for (size_t i = 0; i < show->config->device_count; i++) {
		const struct chipctl_grant *grant = offload_grant(&show->offload, i, layer);

		if (grant && grant->channels)
			note_times(&show->config->devices[i], layer->params.phase, grant->times_ms);
	}
	return 0;
}

/* Refuses a fade that a chip cannot make, before any is written to. */
static int confirm_fade(const struct show *show, struct error *error)
{
	for (size_t i = 0; i < show->config->device_count; i++) {
		struct chipctl_device *handle = show->config->devices[i].handle;
		const struct output *output = outputs_at(&show->outputs, i);

		if (!output->idle && output->wanted.light.channels &&
		    chipctl_stage(handle, &output->wanted.light, false) < 0)
			return refuse(error, "%s" HOST_REMEDY, chipctl_error(handle));
	}
	return 0;
}

int handover_make(struct show *show, struct error *error)
{
	struct stack *stack = &show->stack;
	struct layer *layer = stack_at(stack, 0);
	const bool goes = layer && is_for_the_chips(stack, layer);
	const bool is_pattern = goes && layer_is_pattern(layer);
	/* Rounded up, so that a short fade does not become none. */
	const uint64_t fade_ms = goes ? (layer->params.fade + MILLISECOND - 1) / MILLISECOND : 0;

	for (size_t i = 0; i < show->config->device_count; i++)
		stack->bases[i].leaving = (struct chipctl_leaving){
			.is_last = true, .fade_ms = (uint32_t)earlier(fade_ms, UINT32_MAX / 4)};
	if (goes)
		layer->params.fade = 0;
	if (is_pattern)
		make_endless(layer);
	stack->changes++;
	kept_resume(show, clock_now());
	if (is_pattern && confirm_pattern(show, layer, error) < 0)
		return -EINVAL;
	return fade_ms ? confirm_fade(show, error) : 0;
}
