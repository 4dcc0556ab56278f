/* A scene by its name, checked against the lights and the other scenes. */
#pragma once

#include "config/target.h"
#include "scene/params.h"

/* Adds the sections' scenes to `config`, which has its lights, and checks each. */
void scenes_load(struct config *config);
/* Puts a '+' between words that are refused together, as "red 50%", but are good one by one. */
void scenes_part_words(struct config *config, const struct section *section);
/*
 * Adds a fault or a warning for each of the section's keys that does not suit the others or
 * the lights, and resolves the target. Finishes `params`, unless a bad key is missing from them.
 */
void scenes_check_params(struct scene_params *params, bool is_complete, struct config *config,
			 const struct section *section, struct target *target);

/* Returns the section of the scene that has this name, or NULL. */
const struct section *scenes_find(const struct config *config, const char *name);
/* Refuses a name that is neither a scene's nor an effect's. */
int scenes_check_name(const struct config *config, const char *name, struct error *error);
/* Refuses a name that cannot play without more keys: an unknown one, or the effect `steps`. */
int scenes_check_playable(const struct config *config, const char *name, struct error *error);

/* Adds those keys of a scene or effect that `params` does not override. Refuses an unknown name. */
int scenes_apply(struct scene_params *params, const struct config *config, const char *name,
		 struct error *error);
/* Reads a scene or effect by itself, or returns false. The caller frees `params` in any case. */
bool scenes_read(struct scene_params *params, const struct config *config, const char *name);
/* Refuses a `with` that names a scene that cannot play. */
int scenes_check_with(const struct scene_params *params, const struct config *config,
		      struct error *error);
/* Refuses a `then` that cannot play, or whose colours do not suit the `target` it inherits. */
int scenes_check_then(const struct scene_params *params, const struct config *config,
		      const struct target *target, struct error *error);
/*
 * Resolves the scene's target as target_parse() does, and settles its colours for those pixels.
 * Refuses a colour on bare channels.
 */
int scenes_resolve_target(struct scene_params *params, const struct config *config, int selected,
			  struct target *target, struct error *error);
