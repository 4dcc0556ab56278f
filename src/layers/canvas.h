/* The levels of all devices' channels, which layers are painted onto. */
#pragma once

#include "layers/layer.h"

/* Each array has an entry for every channel, numbered as first_channel() does. */
struct canvas {
	size_t channels;
	uint16_t *levels;	     /* the picture, as last painted */
	uint16_t *base;		     /* what lies beneath the layers; dark unless it was set */
	uint16_t *base_asked;	     /* the base as it was asked for, before its brightness */
	bool *covered;		     /* by a layer that shows */
	const uint16_t *dimming;     /* from the lights' own brightness */
	const struct layer **owners; /* see canvas_find_owners() */
	uint16_t *scratch;
	bool *marks;
};

/* Fails only for want of memory. The canvas has to be freed even then. */
int canvas_init(struct canvas *canvas, size_t device_count, const uint16_t *dimming);
void canvas_free(struct canvas *canvas);
void canvas_set_base(struct canvas *canvas, size_t channel, uint16_t level, uint16_t asked);

/* Returns the device's levels in the picture. */
static inline const uint16_t *canvas_levels(const struct canvas *canvas, size_t device)
{
	return &canvas->levels[first_channel(device)];
}

static inline const uint16_t *canvas_base(const struct canvas *canvas, size_t device)
{
	return &canvas->base[first_channel(device)];
}

/* Works out which of the layers, listed from the bottom, are hidden, and what the others cover. */
void canvas_find_hidden(struct canvas *canvas, struct layer *const *layers, size_t count);
/* Returns the device's channels that a layer covers. */
uint64_t canvas_covered(const struct canvas *canvas, size_t device);
void canvas_paint(struct canvas *canvas, struct layer *const *layers, size_t count, uint64_t now);
/*
 * Returns the levels that these layers would give, and leaves the picture alone. `as_asked` leaves
 * out their fades and brightness. The levels are valid until the next call.
 */
const uint16_t *canvas_preview(struct canvas *canvas, struct layer *const *layers, size_t count,
			       bool as_asked, uint64_t now);
static inline const uint16_t *canvas_previewed(const struct canvas *canvas)
{
	return canvas->scratch;
}

/* Works out which of these layers is the topmost on each channel. Those that fade out do not count.
 */
void canvas_find_owners(struct canvas *canvas, struct layer *const *layers, size_t count);
static inline const struct layer *canvas_owner(const struct canvas *canvas, size_t channel)
{
	return canvas->owners[channel];
}

/* These return a mark for each channel, valid until the canvas is next used. NO_DEVICE marks all.
 */
bool *canvas_mark_target(struct canvas *canvas, const struct target *target);
bool *canvas_clear_marks(struct canvas *canvas);
const bool *canvas_mark_device(struct canvas *canvas, int device);
