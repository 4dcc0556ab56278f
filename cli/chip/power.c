/* `reset`, `sleep` and `wake`. */
#include "cli/commands/commands.h"
#include "util/text.h"

static int act(struct app *app, int (*action)(struct chipctl_device *handle))
{
	struct chipctl_device *handle = NULL;
	char line[CHIPCTL_SETTING_SIZE] = "";
	int result = app_claim_device(app, &handle);

	if (result < 0)
		return result;
	if (action == chipctl_power_down &&
	    chipctl_get_setting(handle, "enable-gpio", line, sizeof(line)) == 0 &&
	    same_word(line, "none"))
		return app_blame(app, handle, chipctl_power_down(handle));
	result = app_open_device(app);
	if (result < 0)
		return result;
	result = app_blame(app, handle, action(handle));

	const char *warning = chipctl_take_warning(handle);

	if (warning)
		fprintf(stderr, "ledctl: %s\n", warning);
	return result;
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
	const int result = app_claim_device(app, &handle);

	return result < 0 ? result : standalone_wake(app);
}
