#include "layers/canvas.h"

#include <stdlib.h>
#include <string.h>

int canvas_init(struct canvas *canvas, size_t device_count, const uint16_t *dimming)
{
	const size_t channels = first_channel(device_count);

	canvas->channels = channels;
	canvas->levels = calloc(4 * channels + 1, sizeof(*canvas->levels));
	canvas->covered = calloc(2 * channels + 1, sizeof(*canvas->covered));
	canvas->owners = calloc(channels + 1, sizeof(struct layer *));
	canvas->dimming = dimming;
	if (!canvas->levels || !canvas->covered || !canvas->owners)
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
	free((void *)canvas->owners);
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
			layer_paint(layers[i], now, canvas->dimming, canvas->levels);
}

const uint16_t *canvas_preview(struct canvas *canvas, struct layer *const *layers, size_t count,
			       bool as_asked, uint64_t now)
{
	memcpy(canvas->scratch, as_asked ? canvas->base_asked : canvas->base,
	       canvas->channels * sizeof(*canvas->base));
	for (size_t i = 0; i < count; i++)
		layer_paint(layers[i], now, as_asked ? NULL : canvas->dimming, canvas->scratch);
	return canvas->scratch;
}

void canvas_find_owners(struct canvas *canvas, struct layer *const *layers, size_t count)
{
	memset((void *)canvas->owners, 0, canvas->channels * sizeof(struct layer *));
	for (size_t i = 0; i < count; i++) {
		const struct layer *layer = layers[i];
		const bool has_light = !layer->fade.ending &&
				       (layer->kind != LAYER_FRAMES || layer->frames.has_shown);
		size_t at = 0;

		for (const uint16_t *channel = NULL;
		     has_light && (channel = layer_next_channel(layer, &at));)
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

const bool *canvas_mark_device(struct canvas *canvas, int device)
{
	for (size_t i = 0; i < canvas->channels; i++)
		canvas->marks[i] = device == NO_DEVICE || device_of_channel(i) == (size_t)device;
	return canvas->marks;
}
