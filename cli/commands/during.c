/* `during`: shows a scene while another program runs. */
#include <poll.h>

#include "cli/commands/commands.h"
#include "cli/commands/held_scene.h"
#include "cli/common/child.h"

/* The command matters more than its light, so a ledd that hangs must not hold it up for long. */
#define PATIENCE (1500 * MILLISECOND)

/* Plays or checks the scene that a key names, on the target that the command line gives. */
static int request_outcome(struct app *app, const char *verb, const char *key)
{
	const char *const words[] = {app_key(app, key), app_key_word(app, "target"), NULL};

	return words[0] ? app_request(app, line_of(verb, NULL, words), NULL) : 0;
}

static int check_outcome(struct app *app, const char *key)
{
	const int result = request_outcome(app, "check play", key);

	return result == -EINVAL ? refuse(&app->error, "%s: %s", key, app->error.text) : result;
}

static int connect_and_check(const struct held_scene *scene)
{
	int result = app_connect_to_devices(scene->app);

	if (result < 0)
		return result;
	result = held_scene_check(scene, "");
	if (result < 0)
		return result;
	result = check_outcome(scene->app, "success");
	return result < 0 ? result : check_outcome(scene->app, "failure");
}

static void run_in_the_dark(const struct app *app, struct child *child)
{
	child_start(child, app->program.arguments);
	while (!child_has_ended(child))
		poll(&(struct pollfd){child->fd, POLLIN, 0}, 1, -1);
}

/* Fails only for bad input, and then has run nothing. */
static int run_in_the_light(struct held_scene *scene, struct child *child)
{
	struct app *app = scene->app;
	const int result = held_scene_show(scene, "", "");
	bool unused = false;

	if (result == -EINVAL)
		return result;
	held_scene_warn(scene, result);
	child_start(child, app->program.arguments);
	while (!child_has_ended(child))
		held_scene_warn(scene, app->backend->keep_holding(app, NEVER, child->fd, &unused));
	held_scene_warn(scene, held_scene_end(scene));
	if (!child_was_interrupted(child))
		held_scene_warn(
			scene, request_outcome(app, "play", child->status ? "failure" : "success"));
	return 0;
}

int command_during(struct app *app)
{
	struct held_scene scene;
	struct child child;

	if (!app->program.arguments || !app->program.arguments[0])
		return refuse(&app->error, "the command is missing; it comes after --, as in: "
					   "ledctl during thinking -- make");
	if (held_scene_init(&scene, app) < 0)
		return -EINVAL;
	app->patience = PATIENCE;

	const int connected = connect_and_check(&scene);

	if (connected == -EINVAL)
		return connected;
	held_scene_warn(&scene, connected);

	int result = child_prepare(&child, &app->error);

	if (result < 0)
		return result;
	if (connected < 0)
		run_in_the_dark(app, &child);
	else
		result = run_in_the_light(&scene, &child);
	child_close(&child);
	app->program = (struct program){NULL, result == 0, child.status, child.signal};
	return result;
}
