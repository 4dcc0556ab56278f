#include "layers/show.h"

#include <stdlib.h>
#include <string.h>

#include "layers/content.h"
#include "layers/reload.h"
#include "util/clock.h"
#include "util/text.h"

/* Leaves the old configuration, or on failure the new one, for the caller to free. */
static int configure(struct show *show, struct config *config, int *map)
{
	struct stack *stack = &show->stack;
	const size_t channels = first_channel(config->device_count);
	uint16_t *levels = calloc(3 * channels + 1, sizeof(*levels));
	struct contents *contents = malloc(sizeof(*contents) + channels * sizeof(*contents->of));
	struct offload offload = {.policy = show->offload.policy};
	struct controls controls;

	if (controls_init(&controls, config) < 0 || !levels || !contents ||
	    (stack->controls.channels && controls_prepare(&controls) < 0) ||
	    (show->offload.assignments && offload_prepare(&offload, config->device_count) < 0) ||
	    outputs_configure(&show->outputs, config, map) < 0) {
		controls_free(&controls);
		free(levels);
		free(contents);
		free(offload.assignments);
		return -ENOMEM;
	}
	if (show->config) {
		offload_carry(&offload, &show->offload, map, show->config->device_count);
		controls_carry(&controls, &stack->controls, map);
	}
	free(show->offload.assignments);
	free(stack->canvas.levels);
	free(stack->contents);
	controls_free(&stack->controls);
	show->offload = offload;
	stack->controls = controls;
	stack->contents = contents;
	stack->canvas.channels = channels;
	stack->canvas.levels = levels;
	stack->canvas.scratch = levels + channels;
	stack->canvas.frozen = levels + 2 * channels;
	stack->config = show->config = config;
	stack->changes++;
	stack->lasting_changes++;
	return 0;
}

struct show *show_new(struct config *config, enum offload_policy policy, uint64_t now)
{
	struct show *show = malloc(sizeof(*show));

	if (show)
		*show = (struct show){.brightness = config->brightness,
				      .offload.policy = policy,
				      .dimming = CHIPCTL_UNDIMMED,
				      .ticks = {.epoch = now, .last = now}};
	if (show && configure(show, config, NULL) == 0)
		return show;
	config_free(config);
	free(show);
	return NULL;
}

void show_free(struct show *show)
{
	if (!show)
		return;
	stack_free(&show->stack);
	free(show->offload.assignments);
	outputs_free(&show->outputs);
	config_free(show->config);
	free(show);
}

void show_set_brightness(struct show *show, uint16_t level, uint64_t fade, uint64_t now)
{
	show->brightness_ramp =
		(struct ramp){ramp_at(&show->brightness_ramp, show->brightness, now), now, fade};
	show->brightness = level;
}

int show_reconfigure(struct show *show, struct config *config, int map[MAX_DEVICES], uint64_t now)
{
	struct config *old = show->config;

	if (configure(show, config, map) < 0) {
		config_free(config);
		return -ENOMEM;
	}
	reload_layers(&show->stack, old, map, now);
	if (config->brightness != old->brightness)
		show_set_brightness(show, config->brightness, 0, now);
	play_renew_companions(&show->stack, now);
	if (!same_word(config->startup, old->startup) || old->device_count == 0)
		play_replace_startup(&show->stack, now);
	play_follow_expired(&show->stack, now);
	config_free(old);
	return 0;
}

static bool is_dimming(const struct show *show)
{
	const struct ramp *ramp = &show->brightness_ramp;

	return show->stack.controls.is_stale || show->rendered_at < ramp->start + ramp->duration;
}

static bool is_fading(const struct show *show)
{
	for_each_layer (layer, &show->stack)
		if (!layer->hidden && !layer_is_on_chip(layer) &&
		    layer_is_fading(layer, show->rendered_at))
			return true;
	return is_dimming(show);
}

static void ask_outputs(struct show *show)
{
	const struct base *bases = show->stack.bases;
	struct chipctl_picture light = {
		.channels = UINT64_MAX, .dimming = show->dimming, .is_passing = is_fading(show)};

	for (size_t i = 0; i < show->config->device_count; i++) {
		memcpy(light.level, canvas_levels(&show->stack.canvas, i), sizeof(light.level));
		/* Without ledd, the other channels stay as earlier commands have left them. */
		if (bases) {
			light.channels = bases[i].covered | bases[i].touched;
			light.leaving = bases[i].leaving;
		}
		outputs_ask(&show->outputs, i, &light, offload_compose(&show->offload, i, &light));
	}
}

/* What an engine can run depends on the budget's scale, and that on the peaks of what they run. */
static void update_outputs(struct show *show)
{
	const uint16_t brightness =
		ramp_at(&show->brightness_ramp, show->brightness, show->rendered_at);
	struct chipctl_dimming *dimming = &show->dimming;
	bool due = show->offload.policy != OFFLOAD_NEVER &&
		   (offload_note_cycles(&show->stack, show->rendered_at) ||
		    show->reviewed_changes != show->stack.changes ||
		    dimming->brightness != brightness);

	dimming->brightness = brightness;
	show->reviewed_changes = show->stack.changes;
	ask_outputs(show);
	do {
		if (due) {
			offload_review(&show->offload, &show->stack, &show->outputs, *dimming,
				       show->rendered_at);
			ask_outputs(show);
		}

		const uint16_t scale = outputs_fit_budget(&show->outputs);

		due = show->offload.has_runs && scale != dimming->budget_scale;
		dimming->budget_scale = scale;
	} while (due);
	outputs_update(&show->outputs, dimming->budget_scale, show->stack.lasting_changes);
}

void show_render(struct show *show, uint64_t now)
{
	const bool was_dimmed = controls_update(&show->stack.controls, now);

	/* What is hidden, and what the chips can run, depends on the dimmers. */
	show->stack.changes += was_dimmed;
	for_each_layer (layer, &show->stack) {
		if (layer->params.follows_clock)
			layer->tempo = (struct tempo){now, now + show->stack.wall_offset, 0};
		if (was_dimmed && layer_is_ordinary(layer))
			layer_redim_fade(layer, show->stack.controls.channels);
	}
	canvas_paint(&show->stack, now);
	show->rendered_at = now;
	update_outputs(show);
}

void show_begin(struct show *show, bool is_lit, uint64_t now)
{
	bool fades = false;

	play_follow_expired(&show->stack, now);
	for_each_layer (layer, &show->stack) {
		if (is_lit)
			layer_skip_fade(layer);
		fades |= layer_is_fading(layer, now);
	}
	for (size_t i = 0; fades && i < show->config->device_count; i++)
		outputs_at(&show->outputs, i)->reads_first = true;
	show_render(show, now);
}

void show_confirm(struct show *show, size_t device, const struct report *report)
{
	const bool was_read = outputs_at(&show->outputs, device)->reads_first && report->revision;
	const bool shares_changed = outputs_confirm(&show->outputs, device, report);

	for_each_layer (layer, &show->stack)
		if (was_read && layer->priority == STARTUP_PRIORITY)
			layer_refade_device(layer, device, report->found);
	if (was_read)
		show_render(show, show->rendered_at);
	else if (shares_changed)
		update_outputs(show);
}

void show_tick(struct show *show, uint64_t now)
{
	for_each_layer (layer, &show->stack) {
		/* Only with its first frame does a layer cover anything. */
		show->stack.changes += layer->frames.has_next && !layer->frames.has_shown;
		layer_advance_frames(layer, now);
	}
	play_follow_expired(&show->stack, now);
	show->ticks.last = now;
	rate_add(&show->ticks.rate, 1, now);
	show_render(show, now);
}

uint64_t show_next_end(const struct show *show)
{
	uint64_t end = NEVER;

	for_each_layer (layer, &show->stack)
		end = earlier(end, layer->end);
	return end;
}

uint64_t show_next_tick(const struct show *show)
{
	const uint64_t fps = show->config->fps;
	uint64_t due = is_dimming(show) ? show->rendered_at : NEVER;

	for_each_layer (layer, &show->stack) {
		due = earlier(due, layer->frames.has_next ? layer->frames.arrived : layer->end);
		if (layer_is_on_chip(layer) && !show->watchers)
			due = earlier(due, layer_take_back_time(layer));
		/* Nobody sees an effect move in the dark; a fade still has to arrive. */
		else if (!layer->hidden &&
			 (show->brightness || layer_is_fading(layer, show->rendered_at)))
			due = earlier(due, layer_next_change(layer, show->rendered_at));
	}
	if (due == NEVER)
		return NEVER;
	if (due <= show->ticks.last)
		due = show->ticks.last + 1;

	/* The first point of the grid that is not before it. Whole seconds are set aside. */
	const uint64_t into_second = (due - show->ticks.epoch) % SECOND;
	const uint64_t tick = (into_second * fps + SECOND - 1) / SECOND;

	return due - into_second + tick * SECOND / fps;
}

void show_exit(struct show *show, uint64_t now)
{
	const struct play play = {.scene = show->config->exit_scene,
				  .words = "fade=none",
				  .selected = NO_DEVICE,
				  .start = now};
	struct layer *scene = NULL;

	if (show->config->on_exit != EXIT_HOLD)
		stack_clear(&show->stack);
	show->brightness_ramp.duration = 0;
	for (size_t i = 0; show->stack.controls.channels && i < show->stack.canvas.channels; i++) {
		struct control *control = &show->stack.controls.channels[i];

		control->ramp.duration = 0;
		if (show->config->on_exit == EXIT_SCENE)
			control->off = control->all_off = 0;
	}
	/* There is no waiting for a cycle's start any more. */
	for_each_layer (layer, &show->stack)
		layer->offload.seen = false;
	if (show->config->on_exit == EXIT_SCENE &&
	    play_build(show->config, &play, &scene, NO_MESSAGE) == 0) {
		/* At the present brightness it may fit less well than it did in the file. */
		scene->params.engine = ENGINE_CHIP;
		play_start(&show->stack, scene, show->offload.policy != OFFLOAD_NEVER, now,
			   NO_MESSAGE);
	}
	show_render(show, now);
}
