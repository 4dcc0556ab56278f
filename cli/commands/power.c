/* `reset`, `sleep` and `wake`. */
#include "cli/commands/commands.h"
#include "cli/standalone/standalone.h"
#include "util/text.h"

static int act(struct app *app, int (*action)(struct chipctl_device *handle))
{
	struct chipctl_device *handle = NULL;
	char line[CHIPCTL_SETTING_SIZE] = "";
	int result = app_own_device(app, &handle);

	if (result == 0 && action == chipctl_power_down &&
	    chipctl_get_setting(handle, "enable-gpio", line, sizeof(line)) == 0 &&
	    same_word(line, "none"))
		return app_blame(app, handle, chipctl_power_down(handle));
	if (result == 0)
		result = local_catch_signals(app);
	if (result == 0)
		result = local_open(app, app_device_index(app));
	return result < 0 ? result : app_blame(app, handle, action(handle));
}

int command_reset(struct app *app)
{
	return act(app, chipctl_reset);
}

int command_sleep(struct app *app)
{
	if (app->count > 1 && !same_word(app->words[1], "deep"))
		return refuse(&app->error, "sleep takes only the word deep, not '%.40s'",
			      app->words[1]);
	return act(app, app->count > 1 ? chipctl_power_down : chipctl_sleep);
}

int command_wake(struct app *app)
{
	struct chipctl_device *handle = NULL;
	const int result = app_own_device(app, &handle);

	if (result < 0)
		return result;
	app->runners[app_device_index(app)].offload.wakes = true;
	return local_refresh(app, app_device_index(app));
}
