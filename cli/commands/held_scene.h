/*
 * What `during` and `feed` share: a scene that shows for as long as ledctl runs. A function that
 * fails returns a negative errno, with its message in the app.
 */
#pragma once

#include "cli/common/app.h"

struct held_scene {
	struct app *app;
	char layer[NAME_SIZE]; /* a name that no other run has; empty if layer= gives one */
	bool has_warned;
};

int held_scene_init(struct held_scene *scene, struct app *app);
/* Fails if the scene could not play, or makes nothing of a `value`. Changes no light. */
int held_scene_check(const struct held_scene *scene, const char *value);
/* Shows the scene anew. Here and above, `value` and `fade` are each a KEY=VALUE, or empty. */
int held_scene_show(const struct held_scene *scene, const char *value, const char *fade);
int held_scene_end(const struct held_scene *scene);
/* If `result` is the first failure, prints the app's message as a warning. */
void held_scene_warn(struct held_scene *scene, int result);
