/* `during`: shows a scene while another program runs. */
#include <poll.h>

#include "cli/commands/commands.h"
#include "cli/commands/held_scene.h"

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

static int connect_and_check(struct app *app)
{
	int result = app_connect(app, NEEDS_DEVICES);

	if (result < 0)
		return result;
	result = held_scene_check(app, "");
	if (result < 0)
		return result;
	result = check_outcome(app, "success");
	return result < 0 ? result : check_outcome(app, "failure");
}

/* Without a way to the light, the program runs all the same. */
static void run_program(struct app *app, bool is_connected)
{
	struct child *child = &app->program;
	bool unused = false;

	child_start(child);
	while (!child->has_ended) {
		if (is_connected)
			held_scene_warn(app,
					app->backend->keep_holding(app, NEVER, child->fd, &unused));
		else
			poll(&(struct pollfd){child->fd, POLLIN, 0}, 1, -1);
		child_attend(child);
	}
	if (!is_connected)
		return;
	held_scene_warn(app, app->backend->end_hold(app));
	if (!child->was_interrupted)
		held_scene_warn(
			app, request_outcome(app, "play", child->status ? "failure" : "success"));
}

int command_during(struct app *app)
{
	if (!app->program.arguments || !app->program.arguments[0])
		return refuse(&app->error, "the command is missing; it comes after --, as in: "
					   "ledctl during thinking -- make");
	if (held_scene_init(app) < 0)
		return -EINVAL;
	app->patience = PATIENCE;

	const int connected = connect_and_check(app);

	if (connected == -EINVAL)
		return connected;
	held_scene_warn(app, connected);
	if (child_prepare(&app->program, &app->error) < 0)
		return -EIO;

	const int shown = connected < 0 ? 0 : held_scene_show(app, "", "");

	if (shown == -EINVAL)
		return shown;
	held_scene_warn(app, shown);
	run_program(app, connected == 0);
	return 0;
}
