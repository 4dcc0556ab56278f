/*
 * Without ledd, a command may ask more of a chip than the show would: its nearest times, with a
 * note, and its own count of cycles or fade.
 */
#include "cli/standalone/offload.h"

#include <string.h>

#include "util/clock.h"
#include "util/number.h"
#include "util/text.h"

#define HOST_REMEDY "; engine=host runs it from here"

static bool is_pattern(const struct layer *layer)
{
	return layer->params.effect->phases[0] != PHASE_COUNT;
}

/* Why no chip can take the layer over, or NULL. */
static const char *obstacle(const struct show *show, const struct layer *layer)
{
	if (show->layer_count > 1 || layer->params.then[0])
		return "a chip cannot run 'then' or 'with' by itself";
	if (layer->params.fade && layer_moves(layer))
		return "a chip cannot fade into a pattern by itself";
	if (is_pattern(layer))
		return NULL;
	if (layer_moves(layer) && layer->end != NEVER)
		return "a chip can count only the cycles of breathe and blink";
	return layer->end != NEVER ? "a chip cannot end a steady light by itself" : NULL;
}

int offload_check(struct standalone *self)
{
	const struct show *show = self->show;

	for (size_t i = 0; i < show->layer_count; i++)
		if (show->layers[i]->params.engine == ENGINE_CHIP &&
		    obstacle(show, show->layers[i]))
			return refuse(&self->app->error, "%s" HOST_REMEDY,
				      obstacle(show, show->layers[i]));
	return 0;
}

static uint32_t in_ms(uint64_t time)
{
	return (uint32_t)earlier((time + MILLISECOND - 1) / MILLISECOND, UINT32_MAX / 4);
}

static struct offload order_for(const struct layer *layer)
{
	const struct scene_params *params = &layer->params;
	struct offload order = {.is_pattern = is_pattern(layer), .fade_ms = in_ms(params->fade)};

	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		order.times_ms[phase] = in_ms(params->phase[phase]);
	if (layer->end != NEVER) {
		const uint64_t cycles =
			(params_lifetime(params) + params->period / 2) / params->period;

		order.repeat = cycles ? (unsigned)earlier(cycles, UINT32_MAX) : 1;
	}
	return order;
}

static bool is_near(const uint32_t *asked, const uint32_t *granted)
{
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++)
		if (!chipctl_time_is_near(asked[phase], granted[phase]))
			return false;
	return true;
}

static void note_times(const struct device *device, const uint32_t *granted, char *notes,
		       size_t size)
{
	char time[24];

	text_append(notes, size, "ledctl: %s takes its nearest times:", device_title(device));
	for (unsigned phase = 0; phase < PHASE_COUNT; phase++) {
		const bool in_seconds = granted[phase] >= 1000;

		format_quantity(time, sizeof(time), granted[phase], in_seconds ? 1000 : 1,
				in_seconds ? "s" : "ms");
		text_append(notes, size, " %s=%s", scene_keys[KEY_RISE + phase], time);
	}
	text_append(notes, size, "; engine=host keeps yours\n");
}

/* Tries the order on each chip without sending anything. */
static int rehearse(struct standalone *self, const struct offload *order, char *notes, size_t size)
{
	const struct show *show = self->show;
	uint32_t granted[PHASE_COUNT];

	for (size_t i = 0; i < show->config->device_count; i++) {
		struct device_runner trial = self->runners[i];

		if (show->ports[i].idle || !show->ports[i].wanted.light.channels)
			continue;
		trial.picture = show->ports[i].wanted;
		trial.offload = *order;

		const int result =
			app_blame(self->app, trial.handle, runner_stage(&trial, granted));

		chipctl_revert(trial.handle);
		if (result < 0)
			return result;
		if (!is_near(order->times_ms, granted))
			note_times(&show->config->devices[i], granted, notes, size);
	}
	return 0;
}

int offload_arrange(struct standalone *self)
{
	struct show *show = self->show;
	struct layer *layer = show->layer_count ? show->layers[0] : NULL;

	if (!layer || layer->kind == LAYER_FRAMES || layer->params.engine == ENGINE_HOST ||
	    layer->params.follows_clock || obstacle(show, layer) ||
	    (layer_moves(layer) && !is_pattern(layer)))
		return 0;

	const bool demanded = layer->params.engine == ENGINE_CHIP;

	/* Restoring what was there, and an even fade, need us unless the chip is asked for. */
	if (!demanded && (layer->kind != LAYER_DIRECT || !is_pattern(layer) || layer->end != NEVER))
		return 0;
	if (!is_pattern(layer) && !layer->params.fade)
		return 0;

	const struct offload order = order_for(layer);
	char notes[1024] = "";

	/* The budget takes a pattern at its peak. */
	layer->params.effect = effect_find("solid");
	layer->params.fade = 0;
	layer->params.repeat = 0;
	layer->end = NEVER;
	show->layer_changes++;
	show_render(show, clock_now());

	const int result = rehearse(self, &order, notes, sizeof(notes));

	if (result == -EINVAL)
		error_append(&self->app->error, HOST_REMEDY);
	if (result < 0)
		return result;
	fputs(notes, stderr);
	for (size_t i = 0; i < show->config->device_count; i++)
		if (show->ports[i].wanted.light.channels)
			self->runners[i].offload = order;
	return 0;
}
