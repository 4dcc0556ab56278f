/* `check`: every fault of a configuration, without touching a bus. */
#include "commands.h"
#include "print.h"
#include "show/pace.h"

int command_check(struct app *app)
{
	struct config_source source = {.path = app->options.config,
				       .simulate = app->options.simulate};
	struct faults warnings = {0};
	struct faults faults = {0};

	if (app->count > 1)
		source.path = app->words[1];
	if (!source.path)
		source.path = DEFAULT_CONFIG;

	struct config *config = config_load(&source, &faults);

	if (config)
		pace_check(config, &warnings);
	config_free(config);
	app_print_faults(&warnings);
	faults_free(&warnings);
	if (app->options.json)
		print_faults_as_json(&faults);
	else
		app_print_faults(&faults);

	const int result = faults.count ? refuse(&app->error, "%s", "") : 0;

	faults_free(&faults);
	return result;
}
