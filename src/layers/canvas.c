#include "layers/canvas.h"

#include <stdlib.h>
#include <string.h>

int canvas_init(struct canvas *canvas, size_t device_count)
{
	const size_t channels = first_channel(device_count);

	canvas->channels = channels;
	canvas->levels = calloc(4 * channels + 1, sizeof(*canvas->levels));
	canvas->covered = calloc(2 * channels + 1, sizeof(*canvas->covered));
	if (!canvas->levels || !canvas->covered)
		return -ENOMEM;
	canvas->scratch = canvas->levels + channels;
	canvas->base = canvas->levels + 2 * channels;
	canvas->base_asked = canvas->levels + 3 * channels;
	canvas->marks = canvas->covered + channels;
	return 0;
}

void canvas_free(struct canvas *canvas)
{
	free(canvas->levels);
	free(canvas->covered);
}

void canvas_set_base(struct canvas *canvas, size_t channel, uint16_t level, uint16_t asked)
{
	canvas->base[channel] = level;
	canvas->base_asked[channel] = asked;
}

void canvas_find_hidden(struct canvas *canvas, struct layer *const *layers, size_t count)
{
	memset(canvas->marks, 0, canvas->channels);
	memset(canvas->covered, 0, canvas->channels);
	for (size_t i = count; i-- > 0;) {
		struct layer *layer = layers[i];

		layer->hidden = !layer_reaches_beyond(layer, canvas->marks);
		if (!layer_shows(layer))
			continue;
		layer_mark(layer, canvas->covered);
		if (!layer->fade.ending)
			layer_mark(layer, canvas->marks);
	}
}

uint64_t canvas_covered(const struct canvas *canvas, size_t device)
{
	uint64_t channels = 0;

	for (unsigned i = 0; i < CHIPCTL_MAX_CHANNELS; i++)
		channels |= (uint64_t)canvas->covered[first_channel(device) + i] << i;
	return channels;
}

void canvas_paint(struct canvas *canvas, struct layer *const *layers, size_t count, uint64_t now)
{
	memcpy(canvas->levels, canvas->base, canvas->channels * sizeof(*canvas->base));
	for (size_t i = 0; i < count; i++)
		if (!layers[i]->hidden)
			layer_paint(layers[i], now, false, canvas->levels);
}

const uint16_t *canvas_preview(struct canvas *canvas, struct layer *const *layers, size_t count,
			       bool as_asked, uint64_t now)
{
	memcpy(canvas->scratch, as_asked ? canvas->base_asked : canvas->base,
	       canvas->channels * sizeof(*canvas->base));
	for (size_t i = 0; i < count; i++)
		layer_paint(layers[i], now, as_asked, canvas->scratch);
	return canvas->scratch;
}

const bool *canvas_mark_layer(struct canvas *canvas, const struct layer *layer)
{
	memset(canvas->marks, 0, canvas->channels);
	layer_mark(layer, canvas->marks);
	return canvas->marks;
}

const bool *canvas_mark_device(struct canvas *canvas, int device)
{
	for (size_t i = 0; i < canvas->channels; i++)
		canvas->marks[i] = device == NO_DEVICE || device_of_channel(i) == (size_t)device;
	return canvas->marks;
}
