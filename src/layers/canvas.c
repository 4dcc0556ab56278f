#include "layers/canvas.h"

#include <stdlib.h>
#include <string.h>

int canvas_init(struct canvas *canvas, size_t device_count, const struct control *controls)
{
	const size_t channels = first_channel(device_count);

	*canvas = (struct canvas){
		.channels = channels,
		.controls = controls,
		.levels = calloc(2 * channels + 1, sizeof(*canvas->levels)),
		.base = calloc(channels + 1, sizeof(*canvas->base)),
		.covered = calloc(2 * channels + 1, sizeof(*canvas->covered)),
		.owners = calloc(channels + 1, sizeof(struct layer *)),
		.contents = calloc(2 * channels + 1, sizeof(*canvas->contents)),
	};
	if (!canvas->levels || !canvas->base || !canvas->covered || !canvas->owners ||
	    !canvas->contents)
		return -ENOMEM;
	canvas->scratch = canvas->levels + channels;
	canvas->scratch_contents = canvas->contents + channels;
	canvas->marks = canvas->covered + channels;
	return 0;
}

void canvas_free(struct canvas *canvas)
{
	free(canvas->levels);
	free(canvas->base);
	free(canvas->covered);
	free((void *)canvas->owners);
	free(canvas->contents);
}

/* Whether the layer can be seen on a channel that nothing above it has. */
static bool gets_through(const struct layer *layer, const struct control *control)
{
	return layer_passes(layer, control) &&
	       (control->dimming || !layer_is_ordinary(layer) || layer->fade.ending);
}

void canvas_find_hidden(struct canvas *canvas, struct layer *const *layers, size_t count)
{
	bool *taken = canvas_clear_marks(canvas);
	bool veiled[MAX_DEVICES * CHIPCTL_MAX_CHANNELS] = {false};

	memset(canvas->covered, 0, canvas->channels);
	for (size_t i = count; i-- > 0;) {
		struct layer *layer = layers[i];
		size_t at = 0;

		layer->hidden = true;
		layer->veiled = false;
		for (const uint16_t *channel = NULL; (channel = layer_next_channel(layer, &at));) {
			canvas->covered[*channel] |=
				layer->fade.ending || (layer_has_light(layer) &&
						       !layer_leaves_pixel(layer, (at - 1) / 4));
			if (taken[*channel] || !gets_through(layer, &canvas->controls[*channel]))
				continue;
			layer->hidden = false;
			layer->veiled |= veiled[*channel];
			veiled[*channel] |= layer->params.is_clear;
			taken[*channel] = layer_has_light(layer) && !layer->params.is_clear;
		}
	}
}

uint64_t canvas_covered(const struct canvas *canvas, size_t device)
{
	uint64_t channels = 0;

	for (size_t i = first_channel(device + 1); i-- > first_channel(device);)
		channels = channels << 1 | (canvas->covered[i] || canvas->base[i].is_touched);
	return channels;
}

static uint16_t *paint_base(const struct canvas *canvas, uint16_t *levels)
{
	memset(levels, 0, canvas->channels * sizeof(*levels));
	for (size_t i = 0; canvas->has_base && i < canvas->channels; i++)
		if (canvas_base_passes(canvas, i))
			levels[i] =
				control_dim(&canvas->controls[i], canvas->base[i].content.level);
	return levels;
}

void canvas_paint(struct canvas *canvas, struct layer *const *layers, size_t count, uint64_t now)
{
	paint_base(canvas, canvas->levels);
	for (size_t i = 0; i < count; i++)
		if (!layers[i]->hidden)
			layer_paint(layers[i], now, canvas->controls, canvas->levels);
	canvas->painted_at = now;
}

const uint16_t *canvas_preview(struct canvas *canvas, struct layer *const *layers, size_t count,
			       uint64_t now)
{
	paint_base(canvas, canvas->scratch);
	for (size_t i = 0; i < count; i++)
		layer_paint(layers[i], now, canvas->controls, canvas->scratch);
	return canvas->scratch;
}

const uint16_t *canvas_preview_asked(struct canvas *canvas, struct layer *const *layers,
				     size_t count, uint64_t now)
{
	for (size_t i = 0; i < canvas->channels; i++)
		canvas->scratch[i] =
			canvas_base_passes(canvas, i) ? canvas->base[i].content.asked : 0;
	for (size_t i = 0; i < count; i++)
		layer_paint_asked(layers[i], now, canvas->controls, canvas->scratch);
	return canvas->scratch;
}

const uint16_t *canvas_preview_shown(struct canvas *canvas, struct layer *const *layers,
				     size_t count, uint64_t now)
{
	paint_base(canvas, canvas->scratch);
	for (size_t i = 0; i < count; i++)
		layer_paint(layers[i], layer_is_on_chip(layers[i]) ? now : canvas->painted_at,
			    canvas->controls, canvas->scratch);
	return canvas->scratch;
}

void canvas_find_owners(struct canvas *canvas, struct layer *const *layers, size_t count)
{
	memset((void *)canvas->owners, 0, canvas->channels * sizeof(struct layer *));
	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = layers[i];
		size_t at = 0;

		for (const uint16_t *channel = NULL;
		     layer_has_light(layer) && (channel = layer_next_channel(layer, &at));)
			if (layer_passes(layer, &canvas->controls[*channel]) &&
			    !(canvas->owners[*channel] && layer_leaves_pixel(layer, (at - 1) / 4)))
				canvas->owners[*channel] = layer;
	}
}

bool *canvas_clear_marks(struct canvas *canvas)
{
	return memset(canvas->marks, 0, canvas->channels);
}

bool *canvas_mark_target(struct canvas *canvas, const struct target *target)
{
	canvas_clear_marks(canvas);
	for (size_t at = 0; at < 4 * target->count; at++)
		if (target->pixels[at / 4].channel[at % 4] != NO_CHANNEL)
			canvas->marks[target->pixels[at / 4].channel[at % 4]] = true;
	return canvas->marks;
}

bool *canvas_mark_device(struct canvas *canvas, int device)
{
	for (size_t i = 0; i < canvas->channels; i++)
		canvas->marks[i] = device == NO_DEVICE || device_of_channel(i) == (size_t)device;
	return canvas->marks;
}
