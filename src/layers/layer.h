/* One thing that is showing: a scene, a `set`, or a client's frames. */
#pragma once

#include "config/scenes.h"
#include "layers/controls.h"
#include "layers/mask.h"
#include "scene/motion.h"

#define STARTUP_PRIORITY (-1)
/* Layers up to this priority are ordinary: what a light is doing. Those above are notices. */
#define MAX_ORDINARY_PRIORITY DEFAULT_PRIORITY

enum layer_kind {
	LAYER_SCENE,
	LAYER_DIRECT, /* from set, breathe or blink */
	LAYER_FRAMES,
};

/* Ties the effect's own time to the clock: at the clock's `at`, the effect had reached `time`. */
struct tempo {
	uint64_t at;
	uint64_t time;
	uint64_t cycle; /* how long a period takes on the chip that runs it, or 0 */
};

/* What builds the layer again after a reload or a restart. */
struct layer_source {
	char scene[NAME_SIZE];
	char verb[8]; /* of a direct layer, whose `words` are all of the request's */
	char *words;  /* KEY=VALUE each, joined by spaces */
	int selected;
	bool with_changed; /* the files now give the scene another `with` */
};

/* Where one channel's fade starts. */
struct fade_origin {
	uint16_t level;
	uint16_t clear;	 /* the share of the light beneath that is added */
	bool is_settled; /* the fade has been cut short here */
};

/* The layer fades in from these levels, or once it is `ending`, from them to what lies beneath. */
struct layer_fade {
	struct fade_origin (*from)[4]; /* for each pixel, or NULL */
	uint64_t start;
	bool ending;
};

/* The frame that a client's layer shows, and the one that waits for the next tick. */
struct layer_frames {
	struct pixel_value *shown;
	struct pixel_value *next;
	bool has_shown;
	bool has_next;
	uint64_t arrived;
	uint64_t timeout;
	struct layer **owner; /* the client's pointer to the layer, cleared when that is freed */
};

enum offer {
	OFFER_OPEN,
	OFFER_BARRED,  /* no chip could run the layer at present */
	OFFER_REFUSED, /* by some chip, so the host draws that one's pixels */
};

/* Whether a chip runs the layer, as of the last offload_review(). */
struct offload_state {
	uint64_t run_serial; /* of the layer whose cycle this one continues, or 0 */
	bool seen;	     /* it has been in a picture */
	uint64_t cycle;	     /* in which the layer was last drawn */
	bool may_start;	     /* a cycle begins in this picture */
	enum offer offer;
	char why[128];	 /* it is barred or refused */
	bool has_run;	 /* some chip runs it */
	uint32_t repeat; /* the cycles that the chip is to count, once no host waits for its end */
};

struct layer {
	enum layer_kind kind;
	char name[NAME_SIZE];
	int priority;
	uint64_t serial; /* greater is newer */
	uint64_t parent; /* the serial of the layer whose `with` started it, or 0 */
	/* The serial of the request that it goes back to, or 0 if that had a priority below 50. */
	uint64_t request;
	struct scene_params params;
	struct target target;
	uint64_t client;   /* the connection that it ends with, or 0 */
	uint64_t start;	   /* of its first cycle */
	uint64_t asked_at; /* when it was last asked for; its duration counts from here */
	uint64_t elapsed;  /* of its scene, before the layer started */
	uint64_t age;	   /* of its request, when that came */
	uint64_t end;
	size_t bytes; /* as of joining the stack */
	bool hidden;  /* wholly, by the layers above or by switches */
	bool veiled;  /* it shows through a clear layer somewhere */
	bool unnamed; /* made by set, breathe or blink without `layer=`, or by their `then` */
	bool trimmed; /* it has given up some of its target's channels */
	struct tempo tempo;
	struct layer_source source;
	struct layer_fade fade;
	struct layer_frames frames;
	struct offload_state offload;
};

static inline const char *or_empty(const char *text)
{
	return text ? text : "";
}

struct layer *layer_new(enum layer_kind kind, uint64_t start);
void layer_free(struct layer *layer);
/* Returns roughly how much memory the layer takes. */
size_t layer_bytes(const struct layer *layer);
/* Returns the layer's target as it was typed. */
const char *layer_target_text(const struct layer *layer);

/* Returns how long the layer's scene lasts on its target, or NEVER. */
uint64_t layer_lifetime(const struct layer *layer);
/* Has a new layer start part of the way through its scene. */
void layer_skip(struct layer *layer, uint64_t elapsed);
/* Works out the layer's end from its start and its parameters. */
void layer_set_end(struct layer *layer);
/* Returns the time that the layer's effect has reached. */
uint64_t layer_time(const struct layer *layer, uint64_t now);
void layer_set_tempo(struct layer *layer, uint64_t at, uint64_t time, uint64_t cycle);
/* Returns when, from this time of its own, the layer's effect next changes. */
static inline uint64_t layer_effect_change(const struct layer *layer, uint64_t time)
{
	return motion_next_change(&layer->params, layer->target.count, time);
}

/* Whether the layer is frames, or an effect that can be seen to change. */
bool layer_moves(const struct layer *layer);

static inline bool layer_is_above(const struct layer *a, const struct layer *b)
{
	return a->priority != b->priority ? a->priority > b->priority : a->serial > b->serial;
}

static inline bool layer_is_ordinary(const struct layer *layer)
{
	return layer->priority <= MAX_ORDINARY_PRIORITY;
}

/* Whether the layer gets past a channel's switch. Here and below, `controls` may be NULL. */
static inline bool layer_passes(const struct layer *layer, const struct control *controls,
				size_t channel)
{
	const uint64_t request = layer->priority == DEFAULT_PRIORITY ? layer->request : 0;

	return !controls || !layer_is_ordinary(layer) ||
	       control_passes(&controls[channel], request);
}

/* Whether the layer is a breathe or a blink, with all its pixels in step. */
static inline bool layer_is_pattern(const struct layer *layer)
{
	return layer->params.effect->phases[0] != PHASE_COUNT && !layer->params.stagger;
}

/* Whether `layer` asks for the endless cycle that `old` is running: the same effect and times. */
bool layer_has_same_cycle(const struct layer *layer, const struct layer *old);
/* Has the layer continue the cycle of `old`, and its fade too if it would look just the same. */
void layer_continue(struct layer *layer, const struct layer *old, bool old_is_covered);
/* Has the layer's value approach from where that of `old` has got to. */
void layer_approach(struct layer *layer, const struct layer *old);

/* Whether the layer has light of its own: it is not fading out, nor waiting for its first frame. */
static inline bool layer_has_light(const struct layer *layer)
{
	return !layer->fade.ending && (layer->kind != LAYER_FRAMES || layer->frames.has_shown);
}

static inline bool layer_shows(const struct layer *layer)
{
	return !layer->hidden && (layer->kind != LAYER_FRAMES || layer->frames.has_shown);
}

static inline bool layer_is_on_chip(const struct layer *layer)
{
	return layer->offload.has_run && layer->offload.offer == OFFER_OPEN;
}

/* Returns the levels that the layer asks of its pixel `index`. */
struct pixel_value layer_value(const struct layer *layer, size_t index, uint64_t now);
/* Whether the pixel is clear, and stays so. */
bool layer_leaves_pixel(const struct layer *layer, size_t index);
/* Applies the layer's brightness, the pixel's balance and its dimmers. */
struct pixel_value layer_levels(const struct layer *layer, const struct pixel *pixel,
				struct pixel_value value, const struct control *controls);
/* Paints the layer over `levels`, where it passes the switches. */
void layer_paint(const struct layer *layer, uint64_t now, const struct control *controls,
		 uint16_t *levels);
/* Does the same with the levels as they were asked for, before fades and any dimming. */
void layer_paint_asked(const struct layer *layer, uint64_t now, const struct control *controls,
		       uint16_t *levels);
/* Returns when the layer's light next changes, or NEVER. Its end is not counted. */
uint64_t layer_next_change(const struct layer *layer, uint64_t now);
/* Returns when the host has to take the layer back from the chip that runs it, or NEVER. */
uint64_t layer_take_back_time(const struct layer *layer);
/* Shows the frame that has been waiting, if there is one. */
void layer_advance_frames(struct layer *layer, uint64_t now);

bool layer_is_fading(const struct layer *layer, uint64_t now);
/*
 * Starts the layer's fade from these levels. If memory is short, there is no fade. For a fade that
 * lets the light beneath show through, `levels` are what some layers make of darkness, and
 * `over_light` what they make of full light. For any other, the two are the same.
 */
void layer_fade_from(struct layer *layer, const uint16_t *levels, const uint16_t *over_light,
		     uint64_t now);
/* Has a fade that was started come from these levels on one device. */
void layer_refade_device(struct layer *layer, size_t device, const uint16_t *levels);
/* Dims what a fade comes from, as far as the dimmers have moved in their last update. */
void layer_redim_fade(struct layer *layer, const struct control *controls);
/* Cuts the layer's fade short on these channels. */
void layer_settle(struct layer *layer, const struct mask *channels);
void layer_skip_fade(struct layer *layer);

/* Returns the device that has all of the layer's channels, or NO_DEVICE. */
int layer_sole_device(const struct layer *layer);
/* These give up the channels in the mask, or all others. They return whether any are left. */
bool layer_yield(struct layer *layer, const struct mask *channels);
bool layer_narrow(struct layer *layer, const struct mask *channels);
/* Returns the channels that it has given up. `config` is its own. */
struct mask layer_lost(const struct layer *layer, const struct config *config);
