/* One thing that is showing: a scene, a `set`, or a client's frames. */
#pragma once

#include "config/scenes.h"

#define STARTUP_PRIORITY (-1)

enum layer_kind {
	LAYER_SCENE,
	LAYER_DIRECT, /* from set, breathe or blink */
	LAYER_FRAMES,
};

struct session;

/* The effect's own time was `time` at the moment `at`. */
struct tempo {
	uint64_t at;
	uint64_t time;
	uint64_t cycle; /* how long a period takes on the chip that runs it, or 0 */
};

/* Whether it runs on a chip, as of the last review. */
struct offload_state {
	bool seen;
	uint64_t cycle;	 /* in which it was last drawn */
	bool may_start;	 /* a cycle begins in this picture */
	bool barred;	 /* whatever the chip */
	bool has_run;	 /* on some chip */
	bool needs_host; /* for some of its pixels */
	char why[128];
};

struct layer {
	enum layer_kind kind;
	char name[NAME_SIZE];
	int priority;
	uint64_t serial; /* greater is newer */
	uint64_t parent; /* the age of the layer whose `with` started it, or 0 */
	struct scene_params params;
	struct target target;
	uint64_t start;
	uint64_t end;
	struct tempo tempo;
	struct offload_state offload;
	size_t bytes; /* as of joining the stack */
	bool hidden;  /* wholly, by the layers above */
	bool unnamed; /* from set, breathe or blink without `layer`, or what followed one */
	bool trimmed; /* it has given up some of its target's channels */

	/* What plays it again after a reload or a restart. */
	char scene[NAME_SIZE];
	char verb[8]; /* of a manual layer, whose `overrides` are all the request's words */
	char *overrides;
	int selected;
	bool with_changed;

	/* It fades in from these values, or once it is `ending`, from them to what lies beneath. */
	struct pixel_value *from;
	uint64_t fade_start;
	bool ending;

	struct pixel_value *frame;
	struct pixel_value *next_frame;
	bool has_frame;
	bool has_next_frame;
	uint64_t frame_arrived;
	uint64_t timeout;
	struct session *session; /* NULL once its client has gone */
};

struct layer *layer_new(enum layer_kind kind, uint64_t start);
void layer_free(struct layer *layer);

/* Works out its end from its start and its look. */
void layer_set_end(struct layer *layer);

/* The time that its effect has reached. */
uint64_t layer_time(const struct layer *layer, uint64_t now);
void layer_set_tempo(struct layer *layer, uint64_t at, uint64_t time, uint64_t cycle);
/* Whether it is frames, or an effect that can be seen to change. */
bool layer_moves(const struct layer *layer);
/* About the memory that it takes. */
size_t layer_bytes(const struct layer *layer);

static inline bool layer_is_on_chip(const struct layer *layer)
{
	return layer->offload.has_run && !layer->offload.needs_host;
}

/* Paints over `levels`. `as_asked` leaves out its fade and brightness. */
void layer_paint(const struct layer *layer, uint64_t now, bool as_asked, uint16_t *levels);
bool layer_is_fading(const struct layer *layer, uint64_t now);
/* When its light next changes, or NEVER. Its end is not counted. */
uint64_t layer_next_change(const struct layer *layer, uint64_t now);
/* The same while a chip runs it: when the host has to take it back. */
uint64_t layer_take_back_time(const struct layer *layer);
/* Starts its fade from these levels. Without memory it goes without. */
void layer_fade_from(struct layer *layer, const uint16_t *levels, uint64_t now);

void layer_mark(const struct layer *layer, bool *channels);
/* Whether it has any channel that is not marked. */
bool layer_reaches_beyond(const struct layer *layer, const bool *channels);
/* Gives up the marked channels, and says whether it has any left. */
bool layer_yield(struct layer *layer, const bool *channels);
/* `map` gives each device's new index, or NO_DEVICE. Says whether it has any channel left. */
bool layer_move(struct layer *layer, const int *map);
