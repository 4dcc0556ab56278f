/*
 * What `during` and `feed` share: a scene that shows for as long as ledctl runs. A function that
 * fails returns a negative errno, with its message in the app.
 */
#pragma once

#include "cli/common/app.h"

struct held_scene {
	struct app *app;
	size_t end;	       /* of the app's words that are the scene's keys, from word 2 on */
	char layer[NAME_SIZE]; /* a name that no other run has; empty if layer= gives one */
	bool has_warned;
};

/*
 * Reads the scene and its keys from the app's words before `end`, which it may reorder. `own_keys`
 * are those that the command will take out, and then NULL.
 */
int held_scene_init(struct held_scene *scene, struct app *app, size_t end,
		    const char *const *own_keys);
/* Returns the value of one of the keys, or NULL. */
const char *held_scene_find_key(const struct held_scene *scene, const char *name);
/* Takes out a key that is the command's own. `value` is left alone if it is not there. */
int held_scene_take_key(struct held_scene *scene, const char *name, const char **value);
/* Returns `start` and then the scene's target key, for the caller to free, or NULL. */
char *held_scene_line_on_target(const struct held_scene *scene, const char *start);
/* Fails if the scene could not play, or makes nothing of a value that it needs. Changes no light.
 */
int held_scene_check(const struct held_scene *scene, bool needs_value);
/* Shows the scene with the words in `more`, in the place of what it showed before. */
int held_scene_show(const struct held_scene *scene, const char *more);
int held_scene_end(const struct held_scene *scene);
/* If `result` is the first failure, prints the app's message as a warning. */
void held_scene_warn(struct held_scene *scene, int result);
