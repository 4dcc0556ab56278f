/* `during`: shows a scene while another program runs. */
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "cli/commands/commands.h"
#include "cli/commands/held_scene.h"
#include "cli/common/child.h"

/* The command matters more than its light, so a ledd that hangs must not hold it up for long. */
#define PATIENCE (1500 * MILLISECOND)

struct during {
	struct held_scene scene;
	const char *success; /* or NULL */
	const char *failure; /* or NULL */
	char **program;
};

static int read_words(struct during *during, struct app *app)
{
	static const char *const own_keys[] = {"success", "failure", NULL};
	size_t dashes = 1;

	while (dashes < app->count && strcmp(app->words[dashes], "--") != 0)
		dashes++;
	if (dashes + 1 >= app->count)
		return refuse(&app->error, "the command is missing; it comes after --, as in: "
					   "ledctl during thinking -- make");
	during->program = &app->words[dashes + 1];
	if (held_scene_init(&during->scene, app, dashes, own_keys) < 0 ||
	    held_scene_take_key(&during->scene, "success", &during->success) < 0)
		return -EINVAL;
	return held_scene_take_key(&during->scene, "failure", &during->failure);
}

/* Plays or checks the scene for an outcome, on the target that the command line gives. */
static int request_outcome(const struct during *during, const char *verb, const char *name)
{
	struct app *app = during->scene.app;
	char start[2 * NAME_SIZE];

	if (!name)
		return 0;
	snprintf(start, sizeof(start), "%s \"%.*s\"", verb, NAME_SIZE, name);

	char *line = held_scene_line_on_target(&during->scene, start);
	const int result =
		line ? app->backend->request(app, line, NULL) : out_of_memory(&app->error);

	free(line);
	return result;
}

static int check_outcome(const struct during *during, const char *key, const char *name)
{
	struct error *error = &during->scene.app->error;
	const int result = request_outcome(during, "check play", name);

	return result == -EINVAL ? refuse(error, "%s: %s", key, error->text) : result;
}

static int connect_and_check(const struct during *during)
{
	int result = app_connect_to_devices(during->scene.app);

	if (result < 0)
		return result;
	result = held_scene_check(&during->scene, false);
	if (result < 0)
		return result;
	result = check_outcome(during, "success", during->success);
	return result < 0 ? result : check_outcome(during, "failure", during->failure);
}

static void run_in_the_dark(const struct during *during, struct child *child)
{
	child_start(child, during->program);
	while (!child_has_ended(child))
		poll(&(struct pollfd){child->fd, POLLIN, 0}, 1, -1);
}

/* Fails only for bad input, and then has run nothing. */
static int run_in_the_light(struct during *during, struct child *child)
{
	struct held_scene *scene = &during->scene;
	struct app *app = scene->app;
	const int result = held_scene_show(scene, "");
	bool unused = false;

	if (result == -EINVAL)
		return result;
	held_scene_warn(scene, result);
	child_start(child, during->program);
	while (!child_has_ended(child))
		held_scene_warn(scene, app->backend->keep_holding(app, NEVER, child->fd, &unused));
	held_scene_warn(scene, held_scene_end(scene));
	if (child_was_interrupted(child))
		return 0;

	const char *outcome = child->status == 0 ? during->success : during->failure;

	held_scene_warn(scene, request_outcome(during, "play", outcome));
	return 0;
}

int command_during(struct app *app)
{
	struct during during = {0};
	struct child child;

	if (read_words(&during, app) < 0)
		return -EINVAL;
	app->patience = PATIENCE;

	const int connected = connect_and_check(&during);

	if (connected == -EINVAL)
		return connected;
	held_scene_warn(&during.scene, connected);

	int result = child_prepare(&child, &app->error);

	if (result < 0)
		return result;
	if (connected < 0)
		run_in_the_dark(&during, &child);
	else
		result = run_in_the_light(&during, &child);
	child_close(&child);
	app->program = (struct program_end){result == 0, child.status, child.signal};
	return result;
}
