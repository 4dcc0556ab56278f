/* The levels of all devices' channels, which layers are painted onto. */
#pragma once

#include "layers/layer.h"

/* The serial of the request that a channel's base is taken to go back to. */
#define BASE_REQUEST 2

/* What a chip shows on a channel, if that is known to differ from what was kept of it. */
enum finding {
	FOUND_AS_KEPT,
	FOUND_DARK,
	FOUND_LIT,
};

/* What earlier commands have left on a channel, where there is no ledd to keep their layers. */
struct base {
	struct chipctl_content content;
	enum finding finding;
	bool is_touched; /* its switch or dimmer has been set since */
};

/* Each array has an entry for every channel, numbered as first_channel() does. */
struct canvas {
	size_t channels;
	const struct control *controls;
	uint16_t *levels; /* the picture, as last painted */
	uint64_t painted_at;
	struct base *base;
	bool has_base;			  /* or else all of it is dark */
	bool *covered;			  /* by a layer that shows */
	const struct layer **owners;	  /* see canvas_find_owners() */
	struct chipctl_content *contents; /* see content_find() */
	struct chipctl_content *scratch_contents;
	uint16_t *scratch;
	bool *marks;
};

/* Fails only for want of memory. The canvas has to be freed even then. */
int canvas_init(struct canvas *canvas, size_t device_count, const struct control *controls);
void canvas_free(struct canvas *canvas);

static inline bool canvas_base_passes(const struct canvas *canvas, size_t channel)
{
	return control_passes(&canvas->controls[channel], BASE_REQUEST);
}

/* Returns the device's levels in the picture. */
static inline const uint16_t *canvas_levels(const struct canvas *canvas, size_t device)
{
	return &canvas->levels[first_channel(device)];
}

/* Works out which of the layers, listed from the bottom, are hidden, and what the others cover. */
void canvas_find_hidden(struct canvas *canvas, struct layer *const *layers, size_t count);
/* Returns the device's channels that a layer covers, or whose switch or dimmer was set. */
uint64_t canvas_covered(const struct canvas *canvas, size_t device);
void canvas_paint(struct canvas *canvas, struct layer *const *layers, size_t count, uint64_t now);
/* These leave the picture alone, and return levels that are valid until the next call. */
const uint16_t *canvas_preview(struct canvas *canvas, struct layer *const *layers, size_t count,
			       uint64_t now);
/* The levels as they were asked for, before fades and dimming. */
const uint16_t *canvas_preview_asked(struct canvas *canvas, struct layer *const *layers,
				     size_t count, uint64_t now);
/* The levels that the pins have: of the last picture, but for what a chip has run since. */
const uint16_t *canvas_preview_shown(struct canvas *canvas, struct layer *const *layers,
				     size_t count, uint64_t now);

/* Works out which of these layers shows on each channel. Those that fade out do not count. */
void canvas_find_owners(struct canvas *canvas, struct layer *const *layers, size_t count);

/* These return a mark for each channel, valid until the canvas is next used. NO_DEVICE marks all.
 */
bool *canvas_mark_target(struct canvas *canvas, const struct target *target);
bool *canvas_clear_marks(struct canvas *canvas);
bool *canvas_mark_device(struct canvas *canvas, int device);
