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
	int result = app_connect(scene->app, NEEDS_DEVICES);

	if (result < 0)
		return result;
	result = held_scene_check(scene, "");
	if (result < 0)
		return result;
	result = check_outcome(scene->app, "success");
	return result < 0 ? result : check_outcome(scene->app, "failure");
}

/* Without a way to the light, the program runs all the same. */
static void run_program(struct held_scene *scene, struct child *child, bool is_connected)
{
	struct app *app = scene->app;
	bool unused = false;

	child_start(child, app->program.arguments);
	while (!child_has_ended(child)) {
		if (is_connected)
			held_scene_warn(scene,
					app->backend->keep_holding(app, NEVER, child->fd, &unused));
		else
			poll(&(struct pollfd){child->fd, POLLIN, 0}, 1, -1);
	}
	app->program = (struct program){NULL, true, child->status, child->signal};
	if (!is_connected)
		return;
	held_scene_warn(scene, held_scene_end(scene));
	if (!child->was_interrupted)
		held_scene_warn(
			scene, request_outcome(app, "play", child->status ? "failure" : "success"));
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
	if (child_prepare(&child, &app->error) < 0)
		return -EIO;

	const int shown = connected < 0 ? 0 : held_scene_show(&scene, "", "");

	if (shown == -EINVAL)
		return shown;
	held_scene_warn(&scene, shown);
	run_program(&scene, &child, connected == 0);
	return 0;
}
