/*
 * What `during` and `feed` share: a scene that shows for as long as ledctl runs. A function that
 * fails returns a negative errno, with its message in the app.
 */
#pragma once

#include "cli/common/app.h"

/* Refuses a command without a scene, and names the layer. */
int held_scene_init(struct app *app);
/* Fails if the scene could not play, or makes nothing of a `value`. Changes no light. */
int held_scene_check(struct app *app, const char *value);
/* Shows the scene anew. Here and above, `value` and `fade` are each a KEY=VALUE, or empty. */
int held_scene_show(struct app *app, const char *value, const char *fade);
/* If `result` is the first failure, prints the app's message as a warning. */
void held_scene_warn(struct app *app, int result);
