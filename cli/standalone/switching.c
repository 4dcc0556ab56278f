#include "cli/standalone/switching.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "config/pixel_color.h"
#include "protocol/changes.h"
#include "protocol/describe.h"
#include "util/channels.h"

/* A set of channels on each device. */
struct channel_sets {
	uint64_t of[MAX_DEVICES];
};

static struct chipctl_device *handle_of(const struct show *show, size_t device)
{
	return show->config->devices[device].handle;
}

static struct channel_sets channels_of(const struct pixel *pixels, size_t count)
{
	struct channel_sets sets = {0};

	for (size_t at = 0; at < 4 * count; at++) {
		const uint16_t channel = pixels[at / 4].channel[at % 4];

		if (channel != NO_CHANNEL)
			sets.of[device_of_channel(channel)] |=
				channel_bit(channel % CHIPCTL_MAX_CHANNELS);
	}
	return sets;
}

static bool is_on(const struct show *show, const struct pixel *pixels, size_t count)
{
	const struct channel_sets sets = channels_of(pixels, count);

	for (size_t i = 0; i < show->config->device_count; i++)
		if (sets.of[i] & chipctl_saved_channels(handle_of(show, i)).lit)
			return true;
	return false;
}

/* Adds to `back` what is kept of a light that is off. Returns whether there is anything. */
static bool find_kept(const struct show *show, const struct channel_sets *light,
		      struct channel_sets *back)
{
	bool any = false;

	for (size_t i = 0; i < show->config->device_count; i++) {
		struct chipctl_device *handle = handle_of(show, i);

		/* On a sleeping chip, the light from before its sleep is the one to bring back. */
		if (light->of[i] && chipctl_is_open(handle))
			chipctl_put_out(handle, light->of[i], 0);

		const uint64_t kept = light->of[i] & chipctl_saved_channels(handle).put_out;

		back->of[i] |= kept;
		any |= kept != 0;
	}
	return any;
}

/* Leaves in `white` only the lights that are off and have nothing to bring back. */
static struct channel_sets sort_lights(const struct show *show, struct layer *white)
{
	struct target *target = &white->target;
	struct channel_sets back = {0};

	for (size_t first = 0, end = 0; first < target->count; first = end) {
		end = target_end_of_light(target, first);

		const struct channel_sets light = channels_of(&target->pixels[first], end - first);

		if (!is_on(show, &target->pixels[first], end - first) &&
		    !find_kept(show, &light, &back))
			continue;
		for (size_t at = 4 * first; at < 4 * end; at++)
			target->pixels[at / 4].channel[at % 4] = NO_CHANNEL;
	}
	return back;
}

/* Shows the kept levels of these channels. They were dimmed when they were set, so not again. */
static int show_kept(const struct request *request, size_t device, uint64_t channels, uint64_t fade)
{
	struct show *show = request->show;

	if (!channels)
		return 0;

	struct layer *layer = layer_new(LAYER_FRAMES, request->now);

	if (layer)
		layer->frames.shown = calloc(CHIPCTL_MAX_CHANNELS, sizeof(*layer->frames.shown));
	if (!layer || !layer->frames.shown ||
	    target_add_device(show->config, device, &layer->target, request->error) < 0) {
		layer_free(layer);
		return out_of_memory(request->error);
	}
	for (unsigned i = 0; i < layer->target.count; i++) {
		layer->frames.shown[i].level[0] =
			chipctl_put_out_level(handle_of(show, device), i + 1);
		if (!(channels & channel_bit(i)))
			layer->target.pixels[i].channel[0] = NO_CHANNEL;
	}
	layer->frames.has_shown = true;
	layer->priority = MAX_ORDINARY_PRIORITY + 1;
	layer->params.fade = fade;
	return play_start(&show->stack, layer, false, request->now, request->error);
}

static int bring_back(const struct request *request, size_t device, uint64_t channels,
		      uint64_t fade)
{
	struct show *show = request->show;
	/* No chip can fade into a pattern. */
	const uint64_t moving = chipctl_saved_channels(handle_of(show, device)).put_out_moving;
	const int result = show_kept(request, device, channels & moving, 0);

	outputs_set_action(
		&show->outputs, device,
		&(struct chip_action){.brings_back = channels, .carries_on = UINT64_MAX});
	return result < 0 ? result : show_kept(request, device, channels & ~moving, fade);
}

/* A change_switcher's `on`. */
static int switch_on_saved(const struct request *request, struct layer *white)
{
	struct show *show = request->show;
	const uint64_t fade = white->params.fade;
	size_t at = 0;
	int result = 0;

	/* Even if nothing changes, that is decided under the chips' locks. */
	stack_touch(&show->stack, &white->target);

	const struct channel_sets back = sort_lights(show, white);

	if (layer_next_channel(white, &at))
		result = play_start(&show->stack, white, false, request->now, request->error);
	else
		layer_free(white);
	for (size_t i = 0; result == 0 && i < show->config->device_count; i++)
		if (show->stack.touched[i])
			result = bring_back(request, i, back.of[i], fade);
	return result;
}

static bool target_is_on(const struct request *request, const struct target *target)
{
	return is_on(request->show, target->pixels, target->count);
}

static const struct change_switcher switcher = {target_is_on, switch_on_saved};

int switching_on(const struct request *request)
{
	return change_switch(request, &switcher, false);
}

int switching_toggle(const struct request *request)
{
	return change_switch(request, &switcher, true);
}

void switching_remember(struct show *show, size_t device)
{
	struct stack *stack = &show->stack;
	uint64_t switched = 0;

	canvas_find_owners(&stack->canvas, stack->layers, stack->count);
	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++) {
		const struct layer *layer = canvas_owner(&stack->canvas, first_channel(device) + i);

		switched |= layer && layer_is_switch(layer) ? channel_bit(i) : 0;
	}
	chipctl_put_out(handle_of(show, device), switched,
			canvas_covered(&stack->canvas, device) & ~switched);
}

/* A program's channels have no one colour. */
static bool find_color(const struct show *show, const struct target *target, uint32_t *rgb)
{
	const struct channel_sets sets = channels_of(target->pixels, target->count);
	uint16_t asked[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {0};

	for (size_t i = 0; i < show->config->device_count; i++) {
		const struct chipctl_channels saved = chipctl_saved_channels(handle_of(show, i));

		if (sets.of[i] & saved.programmed)
			return false;
		for (unsigned pin = 0; pin < CHIPCTL_MAX_CHANNELS; pin++)
			if (saved.lit & channel_bit(pin))
				asked[first_channel(i) + pin] =
					chipctl_asked(handle_of(show, i), pin + 1);
	}
	for (size_t i = 0; i < target->count; i++) {
		const struct pixel *pixel = &target->pixels[i];
		const uint32_t own = pixel_rgb(pixel, pixel_read(pixel, asked));

		if (i > 0 && own != *rgb)
			return false;
		*rgb = own;
	}
	return true;
}

json_t *switching_describe(const struct show *show)
{
	json_t *lights = json_array();
	struct target target = {0};
	struct error unused;

	for (size_t i = 0; i < show->config->light_count; i++) {
		target.count = 0;

		const int result = target_add_light(show->config, i, &target, &unused);
		struct switch_state state = {.is_on = is_on(show, target.pixels, target.count)};

		state.has_color = state.is_on && find_color(show, &target, &state.rgb);
		document_append(&lights, result < 0 ? NULL : describe_light_state(show, i, &state));
	}
	target_free(&target);
	return lights;
}
