/* `check`: every fault of a configuration, without touching a bus. */
#include "commands.h"
#include "print.h"

int command_check(struct app *app)
{
	struct config_source source = {app->options.config, app->options.simulate, NULL};
	struct faults faults = {0};

	if (app->count > 1)
		source.path = app->words[1];
	if (!source.path)
		source.path = DEFAULT_CONFIG;
	config_free(config_load(&source, &faults));
	if (app->options.json)
		print_faults_as_json(&faults);
	else
		app_print_faults(&faults);

	const int result = faults.count ? refuse(&app->error, "%s", "") : 0;

	faults_free(&faults);
	return result;
}
