/*
 * The layers, and the picture that they make. A show has no thread, clock or I/O of its own: its
 * host passes the time in, and carries the pictures to the chips.
 */
#pragma once

#include "layers/layer.h"
#include "output/output.h"

#define MAX_LAYERS 256
#define MAX_LAYER_MIB 64

struct show {
	struct config *config;
	uint16_t brightness;

	struct layer **layers; /* from the bottom */
	size_t layer_count;
	size_t layer_capacity;
	uint64_t last_serial;
	uint64_t layer_changes;
	uint64_t lasting_changes; /* the same without frames, and with the brightness */
	uint64_t hidden_as_of;	  /* the change at which the hidden layers were last found */

	/* One of each for every channel. */
	uint16_t *levels;
	uint16_t *scratch;
	bool *covered;
	bool *marks;
	struct layer **owners;
	/* Without ledd: what lies beneath the layers, and what was asked for there. Else dark. */
	uint16_t *base;
	uint16_t *base_asked;
	bool one_shot;

	bool uses_engines;
	bool has_runs;
	uint64_t reviewed_changes;
	struct chipctl_dimming reviewed_dimming;
	unsigned watchers;    /* for whom it is drawn even where a chip runs it */
	uint64_t wall_offset; /* the host keeps it at clock_wall_offset() */

	bool touched[MAX_DEVICES]; /* by the present request */
	struct port *ports;
	uint64_t revision;
	uint64_t possible_draw;
	/* Of the devices that a reload removed. The host clears it once they are dark. */
	uint64_t leaving_draw;

	uint64_t epoch; /* ticks fall on a fixed grid from here, so they cannot drift */
	uint64_t last_tick;
	uint64_t rendered_at;
	struct rate ticks;
	uint64_t dropped_frames;
};

/* Takes over the configuration, also when it fails for want of memory. */
struct show *show_new(struct config *config, uint64_t now);
void show_free(struct show *show);
/* Likewise. `map` is set to each old device's new index, or NO_DEVICE. */
int show_reconfigure(struct show *show, struct config *config, int map[MAX_DEVICES], uint64_t now);

static inline size_t show_channels(const struct show *show)
{
	return first_channel(show->config->device_count);
}

/*
 * The first picture. With `is_lit`, the chips show these layers already, so nothing fades in.
 * Otherwise a fade starts from what each chip turns out to be showing.
 */
void show_begin(struct show *show, bool is_lit, uint64_t now);
void show_fade_from_found(struct show *show, size_t device, const uint16_t *levels);
/* Works out the picture, and what each device is to show. */
void show_render(struct show *show, uint64_t now);
/* The levels before fades and dimming. Valid until the show changes. */
const uint16_t *show_asked(struct show *show, uint64_t now);
/* Takes the waiting frames, ends the layers whose time is up, and renders. */
void show_tick(struct show *show, uint64_t now);
/* When the next layer ends, or NEVER. */
uint64_t show_next_end(const struct show *show);
/* When the next tick is needed, or NEVER. */
uint64_t show_next_tick(const struct show *show);

/* The stack. A layer is added only after room was made for it, so that adding cannot fail. */
int stack_make_room(struct show *show, struct layer *const *layers, size_t count,
		    struct error *error);
/* Before adding it: notes the light that it is to fade in from. */
void stack_begin_fade(struct show *show, struct layer *layer, uint64_t now);
/* Replaces what the layer should replace. Takes it over. */
void stack_add(struct show *show, struct layer *layer, uint64_t now);
void stack_touch(struct show *show, const struct target *target);
/* Puts it in its place, and no more. */
void stack_insert(struct show *show, struct layer *layer);
void stack_move(struct show *show, struct layer *layer, int priority);
/* Ends it and all that it started, with their fades. */
void stack_end(struct show *show, struct layer *layer, uint64_t now);
/* Ends each layer that `with` started for one that is gone. */
void stack_end_orphans(struct show *show, bool may_fade, uint64_t now);
/* A NULL name ends all but the start-up scene. */
void stack_stop(struct show *show, const char *name, uint64_t now);
/* Darkens one device, or with NO_DEVICE all, at once. */
void stack_clear(struct show *show, int device);

/* A request's words are the overrides, KEY=VALUE each. */
struct play {
	const char *scene;
	const char *overrides; /* joined by spaces, or NULL */
	int selected;
	uint64_t start;
	bool is_startup;
	/* To carry on in the place of a layer, after `then` or a reload. */
	const struct layer *heir_to;
};

int show_play(struct show *show, const struct play *play, uint64_t now, struct error *error);
/* Plays the layer and the scenes that go with it. Takes it over, also on failure. */
int show_start_layer(struct show *show, struct layer *layer, uint64_t now, struct error *error);
/* The layer alone, not yet on the stack. */
int show_build_layer(const struct config *config, const struct play *play, struct layer **layer,
		     struct error *error);
/* The same for set, breathe, blink or off, which `play` has in the place of a scene. */
int show_build_direct(const struct config *config, const struct play *play, struct layer **layer,
		      struct error *error);
/* Does nothing if all of it is showing already, or if there is none. */
void show_start_startup(struct show *show, uint64_t now);
/* Plays it in the place of whatever start-up scene is showing. */
void show_replace_startup(struct show *show, uint64_t now);
/* Takes the layers of `old` over into a show that has a new configuration. */
void show_carry_layers(struct show *show, const struct show *old, const int *map, uint64_t now);
/* Plays those layers again that are marked `with_changed`. */
void show_renew_companions(struct show *show, uint64_t now);
/* Plays what follows a layer whose time is up. */
void show_follow(struct show *show, struct layer *layer, uint64_t now);
/* For `check_exit_scene` of a config_source. */
int play_check_exit_scene(const struct config *config, struct error *why);
/* Leaves the picture that `on-exit` asks for. */
void show_exit(struct show *show, uint64_t now);
