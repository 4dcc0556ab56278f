/* A scene by its name, checked against the lights and the other scenes. */
#pragma once

#include "config/target.h"
#include "scene/params.h"

/* Adds the keys of a scene or effect that the look does not override. */
int params_add_scene(struct scene_params *params, const struct config *config, const char *name,
		     struct error *error);
/* Whether there is a scene or effect of this name. */
int scene_check_name(const struct config *config, const char *name, struct error *error);
/* The same where no keys can be added to it. */
int scene_check_playable(const struct config *config, const char *name, struct error *error);
/* The same for each that `with` names. */
int params_check_with(const struct scene_params *params, const struct config *config,
		      struct error *error);
/* The same for `then`, whose colours must also suit the target that it inherits. */
int params_check_then(const struct scene_params *params, const struct config *config,
		      const struct target *target, struct error *error);
/* Refuses a colour on bare channels. */
int params_check_colors(const struct scene_params *params, const struct config *config,
			const struct target *target, struct error *error);
/* Resolves the look's target, and checks its colours against it. */
int params_target(const struct scene_params *params, const struct config *config, int selected,
		  struct target *target, struct error *error);
