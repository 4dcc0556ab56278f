/* From a scene's name to layers on the stack, with the scenes that go with it and follow it. */
#pragma once

#include "layers/stack.h"
#include "request/arguments.h"

/* What a layer hands on to the one that carries on in its place, after `then` or a reload. */
struct heritage {
	const struct layer *from; /* has the name, serials and client; NULL for a new layer */
	int priority;	    /* unless the heir has its own, and this is not the start-up scene's */
	const char *target; /* unless the heir has its own; may be NULL */
	struct mask lost;   /* channels that were taken from the layer are not given back */
};

struct play {
	const char *verb; /* of a direct layer; NULL or "" for a scene */
	const char *scene;
	const char *words; /* its pairs, and keys over the scene's own; or NULL */
	int selected;
	uint64_t start;
	bool skips_missing; /* the parts of its targets that do not exist */
	struct heritage heritage;
};

/* Returns what builds this very layer again. It borrows from the layer, whose `config` this is. */
struct play play_again(const struct config *config, const struct layer *layer);
/* Builds a layer, which is not on the stack yet, by reading its words. */
int play_build(const struct config *config, const struct play *play, struct layer **layer,
	       struct error *error);
/* Does the same with words that have been read. The layer takes what it needs out of them. */
int play_build_from(const struct config *config, const struct play *play,
		    struct arguments *arguments, struct layer **built, struct error *error);
/* Replaces a new layer with the scene that its `elapsed` reaches by `then`, or on failure NULL. */
int play_skip_ended(const struct config *config, struct layer **layer, struct error *error);
/* Refuses a layer whose `with` or `then` cannot play. */
int play_check(const struct config *config, const struct layer *layer, struct error *error);
/* Marks the devices that play_start() would touch, or refuses what it would if it is strict. */
int play_find_devices(const struct config *config, struct layer *layer, bool *devices,
		      struct error *error);
/*
 * Starts the layer and the scenes that go with it, all or none. Takes it over, also on failure.
 * `is_strict` refuses an engine=chip that no chip can follow, which otherwise the host draws.
 */
int play_start(struct stack *stack, struct layer *layer, bool is_strict, uint64_t now,
	       struct error *error);
/* Does the same with several new layers, in an array that has room for MAX_LAYERS more. */
int play_start_all(struct stack *stack, struct layer **layers, size_t count, bool is_strict,
		   uint64_t now, struct error *error);
/* Plays the start-up scene, unless all of it is showing already. */
void play_startup(struct stack *stack, uint64_t now);
/* Plays the start-up scene in the place of whichever is showing. */
void play_replace_startup(struct stack *stack, uint64_t now);
/* Ends each layer whose time is up, or plays its `then`. */
void play_follow_expired(struct stack *stack, uint64_t now);
/* Plays each scene again whose `with` has changed, to start its new companions. */
void play_renew_companions(struct stack *stack, uint64_t now);
/* Refuses an `on-exit` scene that the chips cannot run. For a config_source. */
int play_check_exit_scene(const struct config *config, struct error *why);
