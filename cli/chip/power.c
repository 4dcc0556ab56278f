/* `reset` and `sleep`. */
#include "cli/commands/commands.h"
#include "util/text.h"

static int act(struct app *app, int (*action)(struct chipctl_device *handle))
{
	int result = app_open_device(app);

	if (result < 0)
		return result;
	result = app_blame(app, app->device, action(app->device));
	print_warning(chipctl_take_warning(app->device));
	return result;
}

int command_reset(struct app *app)
{
	return act(app, chipctl_reset);
}

int command_sleep(struct app *app)
{
	if (app->count == 1)
		return act(app, chipctl_sleep);
	if (!same_word(app->words[1], "deep"))
		return refuse(&app->error, "sleep takes only the word deep, not '%.40s'",
			      app->words[1]);
	/* Without a line the library refuses, and bad input must not open the bus. */
	if (same_word(setting_value(app->device, "enable-gpio").text, "none"))
		return app_blame(app, app->device, chipctl_power_down(app->device));
	return act(app, chipctl_power_down);
}
